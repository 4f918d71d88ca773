import { type Methods, Missing, type Reply, type Request } from "./protocol";

/** The page ended the worker on purpose, so nobody needs to be told. */
export class Cancelled extends Error {}

export class Crashed extends Error {}

interface Pending {
  resolve(value: never): void;
  reject(error: Error): void;
}

/** Calls a worker's methods. The worker starts on first use, and anew after a crash. */
export class Bridge<Api extends Methods, Event = never> {
  onEvent?: (event: Event) => void;
  onCrash?: (error: Crashed) => void;
  private worker?: Worker;
  private readonly pending = new Map<number, Pending>();
  private nextId = 0;

  /** `name` is what a message calls the worker. */
  constructor(
    private readonly name: string,
    private readonly spawn: () => Worker,
  ) {}

  call<Name extends keyof Api & string>(
    method: Name,
    ...args: Parameters<Api[Name]>
  ): Promise<Awaited<ReturnType<Api[Name]>>> {
    return new Promise((resolve, reject) => {
      const request: Request = { id: this.nextId++, method, args };
      this.pending.set(request.id, { resolve, reject });
      this.wake().postMessage(request);
    });
  }

  /** Starts the worker now, so that it is ready for the first call. */
  wake(): Worker {
    this.worker ??= this.start();
    return this.worker;
  }

  /** Ends the worker, whatever it is doing, and rejects the calls that it has not answered. */
  end(reason: Error = new Cancelled()): void {
    this.worker?.terminate();
    this.worker = undefined;
    for (const { reject } of this.pending.values()) reject(reason);
    this.pending.clear();
  }

  private start(): Worker {
    const worker = this.spawn();
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if (worker === this.worker) this.receive(data);
    };
    worker.onerror = (event) => {
      event.preventDefault();
      // A script that did not arrive has thrown nothing, so its event has no message.
      const { message } = event;
      if (worker === this.worker)
        this.receive(message ? { kind: "crash", message } : { kind: "missing" });
    };
    return worker;
  }

  private receive(reply: Reply): void {
    if (reply.kind === "crash") this.crash(reply.message);
    else if (reply.kind === "missing") this.end(new Missing(this.name));
    else if (reply.kind === "event") this.onEvent?.(reply.event as Event);
    else {
      const pending = this.pending.get(reply.id);
      this.pending.delete(reply.id);
      if (reply.kind === "result") pending?.resolve(reply.value as never);
      else pending?.reject(new Error(reply.message));
    }
  }

  private crash(cause: string): void {
    const error = new Crashed(`the worker crashed (${cause})`);
    this.end(error);
    this.onCrash?.(error);
  }
}
