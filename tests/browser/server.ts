import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";

const SUB_PATH = "/some/sub-path/";
const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

export const builtFile = (url: string) =>
  new URL(
    `../../dist/${new URL(url).pathname.replace(SUB_PATH, "") || "index.html"}`,
    import.meta.url,
  );

/** Serves dist/ as a plain static host would: under a sub-path, with no special headers. */
export async function serveDist(): Promise<{ url: string; close(): void }> {
  const server = createServer(async (request, response) => {
    const file = builtFile(`http://localhost${request.url}`);
    const body = request.url?.startsWith(SUB_PATH) && (await readFile(file).catch(() => null));
    response.writeHead(body ? 200 : 404, {
      "content-type": TYPES[extname(file.pathname)] ?? "application/octet-stream",
    });
    response.end(body || "");
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address() as AddressInfo;
  return {
    url: `http://127.0.0.1:${port}${SUB_PATH}`,
    close: () => server.close().closeAllConnections(),
  };
}
