import { openFiles } from "../control/files";
import { toggleTheme } from "../control/theme";
import logo from "../logo.svg";
import { type Dialog, state } from "../state";
import { Icon, IconButton } from "../widgets/Icon";

function DialogButton({ dialog, label }: { dialog: Dialog; label: string }) {
  return (
    <button
      type="button"
      class={dialog === "share" ? "button primary" : "button quiet"}
      disabled={!state.problem.value}
      onClick={() => {
        state.dialog.value = dialog;
      }}
    >
      <Icon name={dialog} />
      {label}
    </button>
  );
}

export function Header() {
  return (
    <header>
      <h1>
        <img src={logo} alt="" width="28" height="28" />
        Stepstool
      </h1>
      <p class="tagline">The fewest blocks that let a small robot reach every surface</p>
      <nav aria-label="Scene">
        <DialogButton dialog="new" label="New" />
        <DialogButton dialog="gallery" label="Examples" />
        <label class="button quiet">
          <Icon name="open" />
          Open file
          <input
            type="file"
            multiple
            onChange={({ currentTarget }) => {
              void openFiles([...(currentTarget.files ?? [])]);
              // Picking the same file again must count as a change.
              currentTarget.value = "";
            }}
          />
        </label>
        <DialogButton dialog="export" label="Export" />
        <DialogButton dialog="share" label="Share" />
      </nav>
      <DialogButton dialog="about" label="About" />
      <IconButton
        icon="theme"
        label={state.dark.value ? "Light theme" : "Dark theme"}
        onClick={toggleTheme}
      />
    </header>
  );
}
