import {
  BoxGeometry,
  type BufferGeometry,
  EdgesGeometry,
  ExtrudeGeometry,
  Group,
  LineBasicMaterial,
  LineSegments,
  Mesh,
  MeshLambertMaterial,
  Shape,
} from "three";
import { mergeGeometries } from "three/addons/utils/BufferGeometryUtils.js";
import type { Palette } from "../draw/palette";
import type { Plan } from "../generated/types";
import { onRay } from "../map/shapes";

/** A unit wedge about the origin, rising along x. */
function wedgeGeometry(): BufferGeometry {
  const side = new Shape().moveTo(-0.5, -0.5).lineTo(0.5, -0.5).lineTo(0.5, 0.5);
  return new ExtrudeGeometry(side, { depth: 1, bevelEnabled: false }).translate(0, 0, -0.5);
}

/** Every block and wedge of a plan, each with its edges drawn. */
export function piecesOf(plan: Plan, colours: Palette): Group {
  const { block } = plan.params;
  const kinds = [
    { shape: new BoxGeometry(), color: colours.block },
    { shape: wedgeGeometry(), color: colours.wedge },
  ].map((kind) => ({
    ...kind,
    edges: new EdgesGeometry(kind.shape),
    solids: [] as BufferGeometry[],
  }));
  const outlines: BufferGeometry[] = [];

  for (const structure of plan.structures) {
    const heading = -Math.atan2(structure.direction[1], structure.direction[0]);
    for (const [index, { height, top }] of structure.columns.entries()) {
      const [x, y] = onRay(structure, block, index + 0.5);
      for (let level = 0; level < height; level++) {
        const kind = kinds[level === height - 1 && top !== "block" ? 1 : 0];
        const place = (geometry: BufferGeometry) =>
          geometry
            .clone()
            .scale(block, block, block)
            .rotateY(heading + (top === "wedge_down" ? Math.PI : 0))
            .translate(x, (structure.ground[index] ?? 0) + (level + 0.5) * block, y);
        kind?.solids.push(place(kind.shape));
        if (kind) outlines.push(place(kind.edges));
      }
    }
  }

  const group = new Group();
  for (const { solids, color } of kinds.filter(({ solids }) => solids.length > 0)) {
    // The offset keeps the faces from hiding their own edges.
    const material = new MeshLambertMaterial({
      color,
      polygonOffset: true,
      polygonOffsetFactor: 1,
      polygonOffsetUnits: 1,
    });
    group.add(
      Object.assign(new Mesh(mergeGeometries(solids), material), {
        castShadow: true,
        receiveShadow: true,
      }),
    );
  }
  if (outlines.length > 0) {
    group.add(
      new LineSegments(
        mergeGeometries(outlines),
        new LineBasicMaterial({ color: colours.pieceEdge }),
      ),
    );
  }
  return group;
}
