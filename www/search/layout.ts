/** Lays out the kept branches as a tree, folding subtrees that led nowhere until it fits. */

import type { LogUpdate } from "../generated/types";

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

type Log = Pick<LogUpdate, "kept" | "summarised">;

function subtreesOf({ kept, summarised }: Log): Subtree[] {
  const counts = new Map(summarised);
  const all: Subtree[] = [];
  for (const [index, { above }] of kept.entries()) {
    const count = counts.get(index) ?? 0;
    const subtree = {
      index,
      above: all[above ?? -1],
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
  let width = all.reduce((sum, subtree) => sum + (subtree.open ? widening(subtree) : 0), 1);
  const queue = all.slice(0, 1);
  for (const subtree of queue) {
    if (!subtree.open && (!subtree.above || width + widening(subtree) <= columns)) {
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
  if (all[0]) place(all[0], null);
  return tree;
}
