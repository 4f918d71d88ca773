import { state } from "../state";
import { IconButton } from "../widgets/Icon";

export function NoticeBar() {
  const notice = state.notice.value;
  if (!notice) return null;
  const dismiss = () => {
    state.notice.value = null;
  };
  return (
    <div class="notice" role="alert">
      <p>{notice}</p>
      <IconButton icon="close" label="Dismiss" onClick={dismiss} />
    </div>
  );
}
