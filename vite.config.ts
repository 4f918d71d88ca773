import { defineConfig } from "vite";

export default defineConfig({
  // Relative addresses let the site work under any sub-path.
  base: "./",
  publicDir: false,
  worker: { format: "es" },
  build: {
    target: "es2022",
    // The 3D view holds three.js, and is loaded on demand.
    chunkSizeWarningLimit: 700,
  },
});
