import { Modal } from "../widgets/Modal";

const KEYS = [
  ["Arrows", "Pan, or move the chosen box. In the tree, step through the search"],
  ["+  −  0", "Zoom in, zoom out, show the whole map"],
  ["Enter", "Use the tool at the crosshair"],
  ["R", "Turn the chosen box"],
  ["Page Up, Down", "Raise or lower it"],
  ["Delete", "Remove it. On a structure, forbid that place"],
  ["Escape", "Put the tool down, and show the plan"],
  ["Ctrl+Z", "Undo; with Shift, redo"],
];

export function About() {
  return (
    <Modal title="About Stepstool">
      <p>
        A small robot cannot climb a step, but it can build ramps and bridges from blocks and
        wedges. Given the height of the ground, which are the fewest blocks that let it reach every
        surface?
      </p>
      <p>
        <b>Waterfall</b> looks straight out from each point of each cliff, and in three passes finds
        the cheapest ramp or bridge there. Choose a structure on the map to see it at work.
      </p>
      <p>
        <b>BB-MST</b> chooses among those by branch and bound on minimum spanning trees. It takes
        the cheapest tree that links the surfaces, and branches wherever its structures collide or
        cut ground off. Where that would take long, Stepstool’s own fast solver finds a plan that is
        as good.
      </p>
      <p>
        Both methods are from{" "}
        <a href="https://arxiv.org/abs/1812.04190" target="_blank" rel="noreferrer">
          Optimal Structure Synthesis for Environment Augmenting Robots
        </a>{" "}
        (arXiv:1812.04190), by Tarik Tosun, Cynthia Sung, Colin McCloskey and Mark Yim.
      </p>
      <p class="muted">
        “Optimal” means that no other choice among these straight structures has fewer blocks. All
        planning happens in your browser, and no file leaves it.
      </p>
      <h3>Keys, with the focus on the map</h3>
      <table>
        <tbody>
          {KEYS.map(([keys, action]) => (
            <tr key={keys}>
              <th scope="row">{keys}</th>
              <td>{action}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </Modal>
  );
}
