import {
  BoxGeometry,
  BufferGeometry,
  CurvePath,
  CylinderGeometry,
  Group,
  Line,
  LineBasicMaterial,
  LineCurve3,
  Mesh,
  MeshLambertMaterial,
  Vector3,
} from "three";
import type { Palette } from "../draw/palette";
import type { Plan } from "../generated/types";
import { clamp } from "../geometry";

/** A robot of unit width that stands on the origin and faces along z. */
function body(colours: Palette): Group {
  const part = (geometry: BufferGeometry, color: string) =>
    Object.assign(new Mesh(geometry, new MeshLambertMaterial({ color })), { castShadow: true });
  const group = new Group().add(
    part(new BoxGeometry(0.76, 0.6, 0.9).translate(0, 0.46, 0), colours.route),
  );
  for (const side of [-1, 1]) {
    const wheel = new CylinderGeometry(0.32, 0.32, 0.12, 20).rotateZ(Math.PI / 2);
    group.add(part(wheel.translate(side * 0.44, 0.32, 0), "#1c2733"));
    group.add(
      part(new BoxGeometry(0.14, 0.18, 0.04).translate(side * 0.17, 0.55, 0.46), "#ffffff"),
    );
  }
  return group;
}

/** The robot on its route. */
export class Robot extends Group {
  private readonly route = new CurvePath<Vector3>();
  private readonly model: Group;
  private readonly width: number;

  constructor(plan: Plan, colours: Palette) {
    super();
    this.width = plan.params.robot_width || plan.params.block / 2;
    this.model = body(colours);
    this.model.scale.setScalar(this.width);
    const points = plan.drive?.route.map(([x, y, z]) => new Vector3(x, z, y)) ?? [];
    for (const [index, to] of points.entries()) {
      const from = points[index - 1];
      if (from && !from.equals(to)) this.route.add(new LineCurve3(from, to));
    }
    if (!points[0]) return;
    this.model.position.copy(points[0]);
    const trail = new BufferGeometry().setFromPoints(points).translate(0, this.width / 20, 0);
    this.add(this.model, new Line(trail, new LineBasicMaterial({ color: colours.route })));
  }

  /** `share` runs from 0 at the start of the route to 1 at its end. */
  drive(share: number): void {
    if (this.route.curves.length === 0) return;
    const at = (offset: number) => this.route.getPoint(clamp(share + offset, 0, 1));
    // Heading from behind to ahead lets the robot turn and tilt gradually.
    const reach = this.width / 3 / this.route.getLength();
    const heading = at(reach).sub(at(-reach));
    this.model.position.copy(at(0));
    if (heading.lengthSq() > 0) this.model.lookAt(heading.add(this.model.position));
  }
}
