import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { state } from "../state";
import { IconButton } from "./Icon";

export function closeDialog(): void {
  document.querySelector("dialog")?.close();
  state.dialog.value = null;
}

export function Modal(props: { title: string; wide?: boolean; children: ComponentChildren }) {
  const [dialog, id] = [useRef<HTMLDialogElement>(null), useId()];
  useLayoutEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog
      ref={dialog}
      class={props.wide ? "wide" : undefined}
      aria-labelledby={id}
      closedby="any"
      onClose={closeDialog}
    >
      <div class="dialog-head">
        <h2 id={id}>{props.title}</h2>
        <IconButton icon="close" label="Close" onClick={closeDialog} />
      </div>
      {props.children}
    </dialog>
  );
}
