import { angleField, type Fx } from 'tickback';

/** `x` is to the camera's right, and `z` ahead of it. `yaw` and `pitch` are where the camera looks. */
export const INPUT = {
  buttons: ['fire', 'kick', 'grab', 'jump'],
  axes: ['x', 'z'],
  // A step of 14 bits is 8 mm at 20 m.
  fields: { yaw: angleField(14), pitch: angleField(14) },
} as const;

export type CoopPad = Readonly<
  Record<(typeof INPUT.buttons)[number], boolean> & Record<(typeof INPUT.axes)[number] | keyof typeof INPUT.fields, Fx>
>;
