import {
  type Delivery,
  isFatal,
  type Methods,
  Missing,
  messageOf,
  type Reply,
  type Request,
} from "./protocol";

const reply = (message: Reply) => postMessage(message);

/** Tells the page of something while a call is still running. */
export function emit(event: unknown): void {
  reply({ kind: "event", event });
}

/** The compiled module that the page sends. */
export function deliveredModule(): Promise<WebAssembly.Module> {
  return new Promise((resolve, reject) => {
    addEventListener("message", ({ data }: MessageEvent<Delivery | Request>) => {
      if ("module" in data) resolve(data.module);
      else if ("error" in data) reject(data.error);
    });
  });
}

/** Answers the bridge's calls, once `ready` has settled. */
export function serve(ready: Promise<unknown>, methods: Methods): void {
  const loaded = ready.then(
    () => true,
    (error) => {
      // A fetch that fails throws a TypeError.
      if (error instanceof TypeError) reply({ kind: "missing" });
      else reply({ kind: "crash", message: `it could not be loaded: ${messageOf(error)}` });
    },
  );
  addEventListener("message", async ({ data }: MessageEvent<Delivery | Request>) => {
    if (!("method" in data) || !(await loaded)) return;
    const { id, method, args } = data;
    try {
      reply({ kind: "result", id, value: await methods[method]?.(...(args as never[])) });
    } catch (error) {
      if (error instanceof Missing) reply({ kind: "missing" });
      else reply({ kind: isFatal(error) ? "crash" : "error", id, message: messageOf(error) });
    }
  });
}
