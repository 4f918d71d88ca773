import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { chooseBranch } from "../control/replay";
import { add, clamp, distance, type Point, subtract, times } from "../geometry";
import { drawTree, type Framing, TreeFrame, WHOLE_TREE } from "../search/drawTree";
import { layOut } from "../search/layout";
import { chosenBranch, type SearchRecord } from "../state";
import { counted } from "../text";
import { Canvas, useSize } from "../widgets/Canvas";
import { useGestures } from "../widgets/gestures";
import { IconButton } from "../widgets/Icon";

/** Subtrees fold until each column has this many pixels. */
const COLUMN_PIXELS = 16;
/** A tree whose columns or rows are closer than this gets buttons to zoom it. */
const CROWDED_PIXELS = 24;

export function BranchTree({ search, running }: { search: SearchRecord; running: boolean }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const size = useSize(canvas);
  const [choices, setChoices] = useState<ReadonlyMap<number, boolean>>(new Map());
  const [framing, setFraming] = useState(WHOLE_TREE);
  const chosen = chosenBranch.value;
  const tree = useMemo(() => {
    const reveal = [chosen, running ? search.kept.length - 1 : null];
    return layOut(search, { reveal, choices, columns: size[0] / COLUMN_PIXELS });
  }, [search, chosen, running, choices, size]);
  const frame = new TreeFrame(tree, size, framing);
  const { best } = search.kept[chosen ?? -1]?.branch ?? search.progress;
  const middle = times(size, 0.5);
  const current = tree.nodes.find((node) => node.index === chosen && !node.isSummary);

  const reframe = (change: (frame: TreeFrame, before: Framing) => Framing) =>
    setFraming((before) => change(new TreeFrame(tree, size, before), before));
  const zoom = (factor: number, about: Point) =>
    reframe((frame, before) => {
      const around = {
        zoom: clamp(before.zoom * factor, 1, frame.maxZoom),
        centre: frame.share(about),
      };
      const { span } = new TreeFrame(tree, size, around);
      const [dx, dy] = subtract(middle, about);
      return { ...around, centre: add(around.centre, [dx / (span[0] || 1), dy / (span[1] || 1)]) };
    });
  const toggle = () =>
    current && setChoices(new Map(choices).set(current.index, current.hidden > 0));

  // The view follows the chosen branch when that leaves it, but not when the user pans away.
  useEffect(() => {
    const at = current && frame.place(current);
    if (at && (at[0] < 0 || at[1] < 0 || at[0] > size[0] || at[1] > size[1])) {
      setFraming({ ...framing, centre: frame.share(at) });
    }
  }, [chosen]);

  useGestures(canvas, {
    tap(at) {
      const away = (node: (typeof tree.nodes)[number]) => distance(frame.place(node), at);
      const nearest = tree.nodes.reduce((best, node) => (away(node) < away(best) ? node : best));
      if (away(nearest) > 24) chooseBranch(null);
      else if (nearest === current) toggle();
      else chooseBranch(nearest.index);
    },
    pan: (by) =>
      reframe((frame, { zoom }) => ({ zoom, centre: frame.share(subtract(middle, by)) })),
    zoom,
  });

  const onKeyDown = (event: KeyboardEvent) => {
    const at = chosen ?? -1;
    const child = search.kept.findIndex(({ above }) => above === at);
    const next = {
      ArrowRight: at + 1,
      ArrowLeft: at - 1,
      ArrowUp: search.kept[at]?.above ?? 0,
      ArrowDown: child < 0 ? at : child,
      Home: 0,
      End: search.kept.length,
    }[event.key];
    if (next !== undefined) chooseBranch(next);
    else if (event.key === "Enter") toggle();
    else return;
    event.preventDefault();
  };

  return (
    <div
      class="tree"
      data-nodes={tree.nodes.length}
      data-roots={tree.nodes.filter(({ parent }) => !parent).length}
    >
      <Canvas
        element={canvas}
        extent={size}
        paint={(pen) => drawTree(pen, tree, frame, search, chosen)}
        role="application"
        tabIndex={0}
        aria-label="Tree of branches. Left and right step through the search, up and down go to parent and child, and Enter folds or unfolds."
        onKeyDown={onKeyDown}
      />
      <p class="best-plan">
        Best plan: <b>{best === null ? "none yet" : counted(best, "block")}</b>
      </p>
      {(framing.zoom > 1 || Math.min(...frame.spacing) < CROWDED_PIXELS) && (
        <div class="zoom floating">
          <IconButton
            icon="plus"
            label="Zoom into the tree"
            onClick={() => zoom(2, current ? frame.place(current) : middle)}
          />
          <IconButton
            icon="fit"
            label="Show the whole tree"
            onClick={() => setFraming(WHOLE_TREE)}
          />
        </div>
      )}
    </div>
  );
}
