import { effect } from "@preact/signals";
import { state } from "../state";

const KEY = "stepstool-theme";
const system = matchMedia("(prefers-color-scheme: dark)");

/** Browsers that block storage throw on any use of it. The choice then lasts until a reload. */
function withStorage<T>(use: (storage: Storage) => T): T | null {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

export function followTheme(): void {
  const update = () => {
    const chosen = withStorage((storage) => storage.getItem(KEY));
    state.dark.value = chosen ? chosen === "dark" : system.matches;
  };
  update();
  system.addEventListener("change", update);
  effect(() => {
    document.documentElement.dataset.theme = state.dark.value ? "dark" : "light";
  });
}

export function toggleTheme(): void {
  const dark = !state.dark.peek();
  state.dark.value = dark;
  withStorage((storage) =>
    dark === system.matches
      ? storage.removeItem(KEY)
      : storage.setItem(KEY, dark ? "dark" : "light"),
  );
}
