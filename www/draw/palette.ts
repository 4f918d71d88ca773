/** The colours of drawings. The robot's work is orange on blue ground, which all eyes tell apart. */

import { computed } from "@preact/signals";
import { clamp } from "../geometry";
import { state } from "../state";

export type Rgb = [number, number, number];

const light = {
  backdrop: "#f4f2ed",
  paper: "#ffffff",
  ink: "#1c2733",
  muted: "#5a6673",
  faint: "#c3c8cd",
  heights: ["#fdfcf8", "#d3e4e2", "#9cc3d0", "#6b9bbd", "#4a6fa0"],
  /** Where the scale of heights goes on to, below and above its ends. */
  pit: "#bfae8e",
  peak: "#2c3566",
  unknown: "#c9c5bd",
  shadow: 0.3,
  cliff: "#22344a",
  steep: "#a3379b",
  costs: ["#e8890c", "#c8445a", "#7b2f8e", "#22205f"],
  block: "#f29a1f",
  wedge: "#ffc75a",
  wedgeLow: "#ffe6ad",
  pieceEdge: "#6e3a00",
  route: "#0b5cc4",
  conflict: "#c2185b",
  tight: "#7b2f8e",
  best: "#00806a",
};

export type Palette = typeof light;

const dark: Palette = {
  ...light,
  backdrop: "#10151c",
  paper: "#191f28",
  ink: "#e9edf2",
  muted: "#a0abb8",
  faint: "#434d5a",
  heights: ["#222b37", "#2b4257", "#356079", "#4a8398", "#78adb4"],
  pit: "#5c4a30",
  peak: "#d2e8e2",
  unknown: "#0a0d11",
  shadow: 0.45,
  cliff: "#d5e4ee",
  steep: "#e58fe0",
  costs: ["#ffe07a", "#fb9550", "#dd5a8c", "#9a7bf0"],
  pieceEdge: "#4a2700",
  route: "#8fd0ff",
  conflict: "#ff77a9",
  tight: "#cfa5ff",
  best: "#45d6b5",
};

export const palette = computed(() => (state.dark.value ? dark : light));

/** Paul Tol's light scheme, less its grey. Surfaces carry labels too, so colours may repeat. */
export const SURFACE_COLOURS = [
  "#77aadd",
  "#eedd88",
  "#44bb99",
  "#ffaabb",
  "#99ddff",
  "#ee8866",
  "#bbcc33",
  "#aaaa00",
];

export function rgb(hex: string): Rgb {
  const value = Number.parseInt(hex.slice(1), 16);
  return [value >> 16, (value >> 8) & 255, value & 255];
}

export function mix(from: Rgb, to: Rgb, share: number): Rgb {
  const channel = (index: 0 | 1 | 2) => Math.round(from[index] + (to[index] - from[index]) * share);
  return [channel(0), channel(1), channel(2)];
}

/** The colour at `share`, from 0 to 1, of the way through evenly spaced stops. */
export function along(stops: string[], share: number): Rgb {
  const position = clamp(share, 0, 1) * (stops.length - 1);
  const stop = (index: number) => rgb(stops[index] ?? "#000000");
  return mix(stop(Math.floor(position)), stop(Math.ceil(position)), position % 1);
}
