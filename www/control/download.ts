import { Missing } from "../worker/protocol";

let retries = 0;

/** Runs a dynamic import. If that fails, the error names the `part` of the page that is missing. */
export async function downloaded<Module>(part: string, load: () => Promise<Module>) {
  try {
    return await load();
  } catch (error) {
    // A browser may remember that an address failed, and not ask again. Its error has the address.
    const address = /https?:\S+\.js/.exec(String(error))?.[0];
    const again = address && import(/* @vite-ignore */ `${address}?retry=${++retries}`);
    const module: Module | undefined = await Promise.resolve(again).catch(() => undefined);
    if (!module) throw new Missing(part);
    return module;
  }
}
