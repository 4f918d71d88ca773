/**
 * Lays out the kept branches as a tree, folding subtrees that led nowhere until it fits. The fast
 * solver's tries owe nothing to each other's choices, so each is a tree of its own, in one row.
 */

import type { SearchRecord } from "../state";

export interface TreeNode {
  /** The index among the kept branches. For a summary, that of the branch above it. */
  index: number;
  /** A summary stands for branches that were only counted. */
  isSummary: boolean;
  /** Branches that this node stands for but does not show. */
  hidden: number;
  parent: TreeNode | null;
  column: number;
  depth: number;
}

export interface Tree {
  nodes: TreeNode[];
  columns: number;
  depths: number;
}

export interface Folding {
  /** Branches that must be visible. */
  reveal: (number | null)[];
  /** The user's own choices: whether a branch is open. */
  choices: ReadonlyMap<number, boolean>;
  /** Other subtrees open, nearest to the root first, while the tree has fewer columns than this. */
  columns: number;
}

interface Subtree {
  index: number;
  above: Subtree | undefined;
  children: Subtree[];
  summarised: number;
  descendants: number;
  open: boolean;
}

type Log = Pick<SearchRecord, "kept" | "summarised" | "solver">;

function subtreesOf({ kept, summarised, solver }: Log): Subtree[] {
  const counts = new Map(summarised);
  // The log hangs later tries, and what it only counted of them, under the first branch.
  if (solver === "fast") counts.delete(0);
  const all: Subtree[] = [];
  for (const [index, { above, branch }] of kept.entries()) {
    const isLaterTry =
      solver === "fast" && above === 0 && (branch.reason === "restart" || branch.parent !== 0);
    const count = counts.get(index) ?? 0;
    const subtree = {
      index,
      above: isLaterTry ? undefined : all[above ?? -1],
      children: [],
      summarised: count,
      descendants: count,
      open: false,
    };
    subtree.above?.children.push(subtree);
    all.push(subtree);
  }
  for (const { above, descendants } of all.toReversed()) {
    if (above) above.descendants += descendants + 1;
  }
  return all;
}

function unfold(all: Subtree[], { kept }: Log, { reveal, choices, columns }: Folding): void {
  const openAbove = (index: number | null) => {
    const seen = all[index ?? -1];
    for (let subtree = seen?.above; subtree && !subtree.open; subtree = subtree.above)
      subtree.open = true;
  };
  for (const [index, { branch }] of kept.entries()) {
    if (branch.outcome === "new_best") openAbove(index);
  }
  const widening = ({ children, summarised }: Subtree) =>
    Math.max(0, children.length + Math.sign(summarised) - 1);
  const queue = all.filter(({ above }) => !above);
  const isOneTree = queue.length === 1;
  let width = all.reduce(
    (sum, subtree) => sum + (subtree.open ? widening(subtree) : 0),
    queue.length,
  );
  for (const subtree of queue) {
    if (!subtree.open && ((isOneTree && !subtree.above) || width + widening(subtree) <= columns)) {
      subtree.open = true;
      width += widening(subtree);
    }
    if (subtree.open) queue.push(...subtree.children);
  }
  for (const subtree of all) subtree.open = choices.get(subtree.index) ?? subtree.open;
  for (const index of reveal) {
    for (let subtree = all[index ?? -1]?.above; subtree; subtree = subtree.above)
      subtree.open = true;
  }
}

export function layOut(log: Log, folding: Folding): Tree {
  const all = subtreesOf(log);
  unfold(all, log, folding);
  const tree: Tree = { nodes: [], columns: 0, depths: 0 };
  const addNode = (index: number, parent: TreeNode | null, hidden: number, isSummary = false) => {
    const node = {
      index,
      isSummary,
      hidden,
      parent,
      column: tree.columns,
      depth: parent ? parent.depth + 1 : 0,
    };
    tree.nodes.push(node);
    tree.depths = Math.max(tree.depths, node.depth + 1);
    return node;
  };
  const place = (subtree: Subtree, parent: TreeNode | null): TreeNode => {
    const { index, open, children, summarised, descendants } = subtree;
    const node = addNode(index, parent, open ? 0 : descendants);
    const below = open ? children.map((child) => place(child, node)) : [];
    if (open && summarised > 0) {
      below.push(addNode(index, node, summarised, true));
      tree.columns++;
    }
    const [first, last] = [below[0], below.at(-1)];
    if (first && last) node.column = (first.column + last.column) / 2;
    else tree.columns++;
    return node;
  };
  for (const subtree of all) if (!subtree.above) place(subtree, null);
  const inLaterTries = log.solver === "fast" && new Map(log.summarised).get(0);
  if (inLaterTries) {
    addNode(log.kept.length - 1, null, inLaterTries, true);
    tree.columns++;
  }
  return tree;
}
