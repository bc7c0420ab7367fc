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

type Validation = {
  spec: Spec;
  warnings: Fault[];
  estimate: { unknowns: number; memory_bytes: number; seconds?: number; points?: number };
  fits: Record<string, { max_error: number | null; poles: number }>;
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
  dk_dkappa?: Complex | null;
  group_index?: number | null;
  dk_dn?: Record<string, Complex | null> | null;
  nm_per_riu?: Record<string, number | null> | null;
  no_sensitivities?: string | null;
  probes?: Probe[];
};

type Disk = { center: Complex; radius: number };

type Point = {
  kappa: number | null;
  angle?: number;
  parameter: number | null;
  complete: boolean;
  mirrors?: { x: number | null; y: number | null };
  resonances: Resonance[];
  suspects: { k: Complex; reason: string; detail: string }[];
  unsearched: (Disk & { reason: string; detail: string })[];
  thresholds: { k: Complex; order: number; side: string }[];
  /** Absent from points that version 0.1.0 solved. */
  corner_thresholds?: { k: Complex; materials: string[] }[];
  indicators: (Disk & { value: number | null; kept: boolean })[];
};

/** Resonance `m` of point `p`. */
type Mode = { p: number; m: number; point: Point; resonance: Resonance };

type SpectrumRow = {
  wavelength: number;
  angle: number;
  parameter: number | null;
  reflected: Record<string, number>;
  transmitted: Record<string, number>;
  reflectance: number | null;
  transmittance: number | null;
  absorptance: number | null;
  /** These four are absent from entries that version 0.1.0 solved. */
  r?: Record<string, Complex>;
  t?: Record<string, Complex>;
  absorbed?: Record<string, number>;
  far_side_power?: number | null;
  probes?: Probe[];
  error: number | null;
  converged: boolean | null;
};

/** The poles of one spectrum, whose rows are `count` from `first`. */
type Lines = Pick<Point, "parameter" | "complete" | "resonances" | "thresholds"> & {
  angle: number;
  first: number;
  count: number;
};

type Result = {
  spec: Spec;
  warnings: Fault[];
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
  /** Only of a wave. */
  wavelength?: number;
  material: number[][];
  outline: number[][];
  field: string;
};

type Child = Node | string | null | undefined | false;
type Attributes = Record<
  string,
  string | number | boolean | null | undefined | ((event: any) => unknown)
>;
type Range2 = [number, number];
