import { useLayoutEffect, useRef } from "preact/hooks";
import { state } from "../state";
import { IconButton } from "../widgets/Icon";

/** It takes a row of its own, so that it covers no control. */
export function NoticeBar() {
  const [notice, bar] = [state.notice.value, useRef<HTMLDivElement>(null)];
  useLayoutEffect(() => void bar.current?.scrollIntoView({ block: "nearest" }), [notice]);
  if (!notice) return null;
  const dismiss = () => {
    state.notice.value = null;
  };
  const retry = () => {
    dismiss();
    notice.retry?.();
  };
  return (
    <div class="notice" role="alert" ref={bar}>
      <p>{notice.text}</p>
      {notice.retry && (
        <button type="button" class="button" onClick={retry}>
          Try again
        </button>
      )}
      <IconButton icon="close" label="Dismiss" onClick={dismiss} />
    </div>
  );
}
