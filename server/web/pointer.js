// JSON pointers (RFC 6901), which name the form's fields and the server's faults alike.

/** @param {string} pointer */
export const keys = (pointer) =>
  pointer
    .split("/")
    .slice(1)
    .map((key) => key.replace(/~1/g, "/").replace(/~0/g, "~"));

/**
 * @param {string} pointer
 * @param {string | number} key
 */
export const child = (pointer, key) =>
  `${pointer}/${String(key).replace(/~/g, "~0").replace(/\//g, "~1")}`;

/** @param {string} pointer */
export const parent = (pointer) => pointer.slice(0, pointer.lastIndexOf("/"));

/** @param {unknown} value */
const isContainer = (value) => typeof value === "object" && value !== null;

/** @param {unknown} value */
export const isObject = (value) => isContainer(value) && !Array.isArray(value);

/**
 * A list, also from the lone element that MATLAB writes in its place.
 * @param {any} value
 * @returns {any[]}
 */
export const asList = (value) => (Array.isArray(value) ? value : [value ?? []].flat());

/**
 * @param {any} node
 * @param {string} key
 */
const own = (node, key) =>
  isContainer(node) && Object.prototype.hasOwnProperty.call(node, key) ? node[key] : undefined;

/**
 * The value there; undefined if it is absent or null.
 * @param {Spec} root
 * @param {string} pointer
 * @returns {any}
 */
export const get = (root, pointer) => keys(pointer).reduce(own, root) ?? undefined;

/**
 * Set a value, making the objects on the way. Undefined removes a member.
 * @param {Spec} root
 * @param {string} pointer
 * @param {unknown} value
 */
export function set(root, pointer, value) {
  const key = keys(pointer).pop() ?? "";
  if (!isContainer(get(root, parent(pointer)))) {
    if (value === undefined) return;
    set(root, parent(pointer), {});
  }
  const node = get(root, parent(pointer));
  if (value === undefined && !Array.isArray(node)) delete node[key];
  else {
    const plain = { writable: true, enumerable: true, configurable: true };
    Object.defineProperty(node, key, { value: value ?? null, ...plain });
  }
}

/**
 * The pointer of every number within a value.
 * @param {unknown} value
 * @param {string} pointer
 * @returns {string[]}
 */
export function numbersIn(value, pointer) {
  if (typeof value === "number") return [pointer];
  return Object.entries(isContainer(value) ? Object(value) : {}).flatMap(([key, item]) =>
    numbersIn(item, child(pointer, key)),
  );
}

/**
 * A pointer in words: /geometry/layers/0/slits/0/width is "layer 1 slit 1 width".
 * @param {string} pointer
 */
export const describe = (pointer) =>
  pointer.startsWith("/materials/")
    ? [keys(pointer)[1], inWords(keys(pointer).slice(2))].join(" ").trim()
    : inWords(keys(pointer.replace(/^\/geometry(?=\/)/, "")));

/** @param {string[]} path of keys, none of which the user has named */
const inWords = (path) =>
  path
    .join(" ")
    .replace(/\b(points|vertices) (\d+)/, "point $2")
    .replace(
      /\b(layer|slit|shape|sheet|oscillator|pole|probe|point|value)s? (\d+)/g,
      (_, noun, i) => `${noun} ${Number(i) + 1}`,
    )
    .replace(
      /\b(center|size|semi_axes|(?:point|probe) \d+) ([01])$/,
      (_, of, i) => `${of} ${"xy"[i]}`,
    )
    .replace(/\b(wavelength|re|im) ([01])$/, (_, of, i) => `${of} ${["from", "to"][i]}`)
    .replace(/\bkappa(?:_(z))?\b/, "κ$1")
    .replace(/_/g, " ");

/**
 * A fault or warning with its subject, which its own text leaves to its pointer.
 * @param {Fault} fault
 */
export function faultText({ pointer, detail }) {
  const subject = `${pointer.startsWith("/materials/") ? "material " : ""}${describe(pointer)}`;
  return subject ? `${subject[0].toUpperCase()}${subject.slice(1)}: ${detail}` : detail;
}
