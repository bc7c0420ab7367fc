// A change of the spec's task, which keeps the light, and remembers what it has to take out.

import { InputError, notify } from "./dom.js";
import { wavelengthsInView } from "./form-light.js";
import { tidy } from "./format.js";
import { endsOf, rescale } from "./units.js";

/** @typedef {import("./form.js").Form} Form */
/** @typedef {{members: Spec, range: Range2}} Earlier a task's members, and their wavelengths */

/** @type {Record<string, string[]>} the members that belong to each task */
export const TASKS = {
  resonances: ["kappa", "kappa_z", "angle", "azimuth", "region", "sensitivities"],
  spectrum: ["spectrum"],
  propagation: ["propagation", "sensitivities"],
};

const OTHER_SIDE =
  "The light came from below, but the angle of a resonance is measured above. For the same κ, " +
  "convert it by Snell's law, or turn the structure over.";

/** @type {WeakMap<Spec, Record<string, Earlier>>} by task, what leaving it took out of a spec */
const setAside = new WeakMap();

/** @type {WeakMap<Spec, Spec>} a spec's last light, which `propagation` has no use for */
const lastLight = new WeakMap();

/** @param {Form} form */
export const taskOf = (form) => String(form.get("/task") ?? "resonances").toLowerCase();

/**
 * A task's members as they were left, but with the present wavelengths and direction.
 * @param {string} task
 * @param {Earlier | undefined} earlier
 * @param {Range2} range
 * @param {{angle: unknown, azimuth: unknown} | undefined} direction if the present task has one
 */
function membersFor(task, earlier, range, direction) {
  const [from, to] = range;
  const { region, spectrum, propagation, ...others } = earlier?.members ?? {};
  const same = String(earlier?.range) === String(range);
  /** @type {(old: any, points?: number) => Spec} */
  const wavelengths = (old, points) => (same ? old : { from, to, points: old?.points ?? points });
  if (task === "spectrum")
    return {
      spectrum: { ...spectrum, ...direction, wavelengths: wavelengths(spectrum?.wavelengths) },
    };
  if (task === "propagation") {
    const kappa = propagation?.kappa ?? { unit: "k", re: [1, 2], im: [0, 0.1] };
    return {
      ...others,
      propagation: { wavelengths: wavelengths(propagation?.wavelengths, 11), kappa },
    };
  }
  // An angle of 0 is only what a spectrum starts with, so it does not displace an earlier κ.
  const byAngle =
    direction && (others.angle !== undefined || endsOf(direction.angle).some(Boolean));
  return {
    ...(byAngle ? { ...direction, sensitivities: others.sensitivities } : others),
    region: same ? region : { wavelength: range, min_q: region?.min_q ?? 5 },
  };
}

/**
 * @param {Form} form
 * @param {string} task
 */
export function changeTask(form, task) {
  const { spec } = form;
  const range = wavelengthsInView(form);
  const members = Object.fromEntries((TASKS[taskOf(form)] ?? []).map((name) => [name, spec[name]]));
  const kept = { ...setAside.get(spec), [taskOf(form)]: { members, range } };
  setAside.set(spec, kept);
  // Once the spec's own polarisation is gone, a conical spectrum with none would turn to p.
  if (members.spectrum?.azimuth !== undefined && /^(ez|te)$/i.test(spec.polarization))
    members.spectrum.polarization ??= "s";
  const lit = taskOf(form) !== "propagation";
  if (lit) lastLight.set(spec, members.spectrum ?? members);
  const { angle, azimuth, polarization, from } = lastLight.get(spec) ?? {};
  const direction = angle === undefined ? undefined : { angle, azimuth };
  const next = JSON.parse(JSON.stringify(membersFor(task, kept[task], range, direction)));
  for (const name of Object.values(TASKS).flat()) form.set(`/${name}`, next[name]);

  // In the plane across the slits, s is Ez and p is Hz. Conical modes have both.
  if (lit && ["s", "p"].includes(polarization))
    form.set("/polarization", polarization === "s" ? "Ez" : "Hz");
  if ((next.spectrum?.polarization ?? next.kappa_z ?? next.azimuth) !== undefined)
    form.set("/polarization", undefined);
  form.set("/task", task);

  const { above = "vacuum", below = "vacuum" } = spec.geometry ?? {};
  const turned = above !== below && /^below$/i.test(from) && endsOf(next.angle).some(Boolean);
  notify(turned ? new InputError(OTHER_SIDE) : null);
}

/**
 * Of the spec, and of what was set aside from it.
 * @param {Form} form
 * @param {number} factor
 */
export function scaleLengths({ spec }, factor) {
  rescale(spec, factor);
  for (const earlier of Object.values(setAside.get(spec) ?? {})) {
    rescale(earlier.members, factor);
    earlier.range = [tidy(factor * earlier.range[0], 6), tidy(factor * earlier.range[1], 6)];
  }
}
