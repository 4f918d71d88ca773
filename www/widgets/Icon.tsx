const PATHS = {
  move: "M5 3l13 7-5.5 1.8L10 18z",
  box: "M4 5h14v12H4z",
  brush: "M18 3l-7.5 8.5 1.5 1.5L19 4zM9 13c-3 0-2 4-5 5 4 1.5 7-.5 6.5-3.5z",
  erase: "M9 18l-5.5-5.5L12 4l7 7-7 7zM7 9l7 7M12 18h7",
  about: "M11 3.5a7.5 7.5 0 100 15 7.5 7.5 0 000-15zM11 10.5V15M11 7.4v.1",
  new: "M4 4h14v14H4zM11 8v6M8 11h6",
  start: "M7 4h8a3 3 0 013 3v8a3 3 0 01-3 3H7a3 3 0 01-3-3V7a3 3 0 013-3zM8.5 9v2M13.5 9v2",
  target: "M11 3.5a7.5 7.5 0 100 15 7.5 7.5 0 000-15zM11 9a2 2 0 100 4 2 2 0 000-4z",
  skip: "M11 3.5a7.5 7.5 0 100 15 7.5 7.5 0 000-15zM7.5 11h7",
  wall: "M3 5h16v12H3zM3 11h16M11 5v6M7 11v6M15 11v6",
  zone: "M4 5h14v12H4zM4 12l7-7M7 17L18 6M13.5 17l4.5-4.5",
  undo: "M8 4L4 8l4 4M4 8h9a5 5 0 010 10H9",
  redo: "M14 4l4 4-4 4M18 8H9a5 5 0 000 10h4",
  plus: "M11 5v12M5 11h12",
  minus: "M5 11h12",
  fit: "M4 8V4h4M14 4h4v4M18 14v4h-4M8 18H4v-4",
  close: "M6 6l10 10M16 6L6 16",
  gallery: "M4 4h5.5v5.5H4zM12.5 4H18v5.5h-5.5zM4 12.5h5.5V18H4zM12.5 12.5H18V18h-5.5z",
  open: "M3 17V5h5l2 2h9v10z",
  export: "M11 3v10M7 9.5l4 4 4-4M4 15v3h14v-3",
  share: "M9 13l4-4M10 6l1.5-1.5a4.2 4.2 0 016 6L16 12M12 16l-1.5 1.5a4.2 4.2 0 01-6-6L6 10",
  theme: "M18 13A7.5 7.5 0 019 4a7.5 7.5 0 109 9z",
  play: "M7 4.5v13L17 11z",
  pause: "M8 5v12M14 5v12",
  previous: "M13.5 5l-6 6 6 6",
  next: "M8.5 5l6 6-6 6",
  trash: "M4 6h14M9 6V4h4v2M6 6l1 12h8l1-12",
  shuffle: "M17.5 9A7 7 0 004.5 8M4.5 13a7 7 0 0013 1M4 4v4h4M18 18v-4h-4",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 22 22" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

interface ButtonProps {
  icon: IconName;
  label: string;
  onClick(): void;
  disabled?: boolean;
}

export function IconButton({ icon, label, ...attributes }: ButtonProps) {
  return (
    <button type="button" class="icon-button" aria-label={label} title={label} {...attributes}>
      <Icon name={icon} />
    </button>
  );
}
