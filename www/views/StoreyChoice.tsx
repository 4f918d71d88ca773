import { storeyChoices } from "../control/storeys";
import { inThreeD, setView, state, storey } from "../state";
import { hasOverhead } from "../storeys";
import { elevation } from "../text";
import { Choice } from "../widgets/Choice";

function choose(index: number): void {
  state.chosenEdit.value = null;
  setView({ storey: index, probe: null });
}

/** Which storey of a map with levels is shown, and whether from above its furniture or beneath. */
export function StoreyChoice() {
  const [picture, site, choices] = [state.picture.value, state.site.value, storeyChoices.value];
  if (!picture || !site) return null;
  const storeys = choices.map((index, place) => {
    const height = elevation(picture.storeys[index]?.base ?? 0, picture);
    return { value: index, content: `Storey ${place + 1}`, title: `Its floor is at ${height}` };
  });
  return (
    <div class="levels floating">
      {storeys.length > 1 && (
        <Choice
          label="Storey"
          look="segments"
          options={storeys}
          value={storey.value}
          onChange={choose}
        />
      )}
      {!inThreeD.value && hasOverhead(site) && (
        <Choice
          label="Level"
          look="segments"
          options={[
            { value: false, content: "On top", title: "A click on a table means its top" },
            {
              value: true,
              content: "Beneath",
              title: "A click on a table means the floor under it",
            },
          ]}
          value={state.beneath.value}
          onChange={(beneath) => {
            state.beneath.value = beneath;
          }}
        />
      )}
    </div>
  );
}
