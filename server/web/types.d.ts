// The parts of the API's replies that the page reads; api-spec/openapi.yaml has them whole.

type Complex = { re: number; im: number };
type Fault = { pointer: string; detail: string; code?: string };
type Problem = {
  status?: number;
  code?: string;
  title?: string;
  detail?: string;
  errors?: Fault[];
};

/** A spec as the user has it, which may be wrong in any way. */
type Spec = Record<string, any>;

type Fit = { max_error: number | null; poles: number; wavelength_range: Range2; material: Spec };

type Preset = {
  name: string;
  description: string;
  source: string | null;
  wavelength_range: Range2 | null;
};

type MaterialValues = {
  values: { wavelength: number; n: number | null; k: number | null }[];
  warnings: Fault[];
  fit: Fit | null;
  source?: string | null;
  wavelength_range?: Range2 | null;
  rows?: number[][] | null;
};

type Validation = {
  spec: Spec;
  warnings: Fault[];
  estimate: { unknowns: number; memory_bytes: number; seconds?: number; points?: number };
  fits: Record<string, Fit>;
};

type Job = {
  id: string;
  name: string | null;
  owner: string | null;
  state: "queued" | "running" | "succeeded" | "failed" | "cancelled";
  summary: string;
  progress: { fraction: number; phase: string | null; finished: number };
  position: number | null;
  priority: number;
  shared: boolean;
  bytes: number;
  created: string;
  started: string | null;
  finished: string | null;
  error: Problem | null;
};

type Health = { paused: boolean; outages: { cause: string; detail: string }[] };

type Probe = { point: Range2; E: (Complex | null)[]; H: (Complex | null)[] };

type Resonance = {
  k: Complex;
  error: Complex | null;
  converged: boolean | null;
  q: number | null;
  q_lower_bound: number | null;
  wavelength: number;
  energy_ev: number | null;
  band: number | null;
  kind: string;
  character: string;
  /** Absent from points that version 0.1.0 solved, like their `mirrors`. */
  parity?: { x: string | null; y: string | null };
  polarization_share?: { Hz: number; Ez: number };
  dk_dkappa_z?: Complex | null;
  dk_dkappa?: Complex | null;
  group_index?: number | null;
  dk_dn?: Record<string, Complex | null> | null;
  nm_per_riu?: Record<string, number | null> | null;
  no_sensitivities?: string | null;
  probes?: Probe[];
};

type Disk = { center: Complex; radius: number };

type Indicator = Disk & { value: number | null; kept: boolean };

/** In the plane of k, or for the task `propagation` in that of κ. Only one of the two is there. */
type Located = { k: Complex; kappa: Complex };

type Beam = { side: string; order: number; angle: number; share: number };

type Wave = {
  effective_index: Complex;
  decay_length: number | null;
  direction: number;
  radiated: Beam[];
  dkappa_dn?: Record<string, Complex | null>;
};

/** A resonance or a wave. The job's ModeKind knows which, and reads only its members. */
type Found = Resonance & Wave & Located;

/** The values of a job's inputs at a point, or at a row of a spectrum. */
type Place = {
  parameter: number | null;
  kappa?: number | null;
  kappa_z?: number | null;
  angle?: number;
  azimuth?: number;
  wavelength?: number;
};

type Point = Place & {
  complete: boolean;
  mirrors?: { x: number | null; y: number | null };
  resonances: Found[];
  waves: Found[];
  suspects: (Located & { reason: string; detail: string })[];
  unsearched: (Disk & { reason: string; detail: string })[];
  thresholds: (Located & { order: number; side: string })[];
  /** These two are absent from points that version 0.1.0 solved. */
  corner_thresholds?: (Located & { materials: string[] })[];
  light_lines?: { k: number; order: number; side: string; direction?: number }[];
  indicators?: Indicator[];
};

/** Resonance or wave `m` of point `p`. */
type Mode = { p: number; m: number; point: Point; found: Found };

type Amplitude = Complex | { s: Complex; p: Complex };

type SpectrumRow = Place & {
  wavelength: number;
  angle: number;
  reflected: Record<string, number>;
  transmitted: Record<string, number>;
  reflectance: number | null;
  transmittance: number | null;
  absorptance: number | null;
  /** These four are absent from entries that version 0.1.0 solved. */
  r?: Record<string, Amplitude>;
  t?: Record<string, Amplitude>;
  absorbed?: Record<string, number>;
  far_side_power?: number | null;
  probes?: Probe[];
  error: number | null;
  converged: boolean | null;
};

/** The poles of one spectrum, whose rows are `count` from `first`. */
type Lines = Point & {
  angle: number;
  first: number;
  count: number;
};

type Result = {
  spec: Spec;
  warnings: Fault[];
  fits?: Record<string, Fit>;
  points?: Point[];
  spectrum?: SpectrumRow[];
  lines?: Lines[];
  stats: { unknowns: number; seconds: number };
};

type Samples = { re: (number | null)[][]; im: (number | null)[][] };

type FieldGrid = Samples & {
  x: number[];
  y: number[];
  E: Samples[];
  H: Samples[];
  peak: { value: number; point: Range2; clearance: number };
  /** The lit side, if this is the field of a spectrum's entry. */
  from?: string;
  material: number[][];
  outline: number[][];
  sheets?: number[][];
  field: string;
};

// The page's own terms.

/** Whose results are shown: a job, or with an empty id a preview. `name` is that of its files. */
type Subject = { id: string; name: () => string };

type Locator = (re: number, place?: Place) => number;

/** Something that can be plotted. `value` is NaN where there is none. */
type Quantity<T> = {
  /** The same for every job, whatever its units. */
  key: string;
  label: string;
  /** For a colour bar. */
  short?: string;
  value: (of: T) => number;
  /** Of the length unit. */
  power?: number;
  kind?: "angle" | "fraction";
  log?: boolean;
  /** A phase, whose curve breaks at ±180°. */
  wraps?: boolean;
  /** If it is a wavelength or a frequency: its value at a real k. */
  ofK?: Locator;
  /** If it follows from the real part of an eigenvalue alone: its value there. */
  locate?: Locator;
};

type ModeSelection = { selected: Mode | null; choose: (mode: Mode) => void };

type SpecUnits = import("./units.js").Units;

/** What differs between resonances and waves. */
type ModeKind = {
  noun: string;
  /** Of the eigenvalue. */
  symbol: string;
  of: (point: Point) => Found[];
  eigenvalue: (one: Located) => Complex;
  /** The ends of the searched range of its real part. */
  span: (units: SpecUnits, point: Point) => number[];
  /** Q, or the decay length; and its lower bound where it is not resolved. */
  sharpness: (units: SpecUnits) => Quantity<Mode>;
  leastSharpness: (found: Found) => number | null;
  /** The usual one first, which has `locate`. */
  quantities: (units: SpecUnits, modes: Mode[]) => Quantity<Mode>[];
  columns: (units: SpecUnits, modes: Mode[]) => (import("./table.js").Column<Mode> | false)[];
  /** A few words each: what matters most, and the rest. */
  summary: (units: SpecUnits, mode: Mode) => Child[];
  facts: (units: SpecUnits, mode: Mode) => Child[];
  /** A line each. */
  details: (mode: Mode) => string[];
};

type Child = Node | string | null | undefined | false;
type Attributes = Record<
  string,
  string | number | boolean | null | undefined | ((event: any) => unknown)
>;
type Range2 = [number, number];
