// Editors made from JSON Schema. Each has an `element`, and a `value()` that is undefined if empty.

import { described, field, fill, h, note, select, words } from "./dom.js";

const same = (a, b) => JSON.stringify(sorted(a)) === JSON.stringify(sorted(b));
const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

function sorted(value) {
  if (Array.isArray(value)) return value.map(sorted);
  if (!isObject(value)) return value ?? null;
  return Object.entries(value).filter(([, v]) => v != null).sort(([a], [b]) => a.localeCompare(b)).map(([name, v]) => [name, sorted(v)]);
}

export class SchemaForm {
  // `datasets` gives the choices, by kind, for an input that is named after a kind of dataset.
  constructor(description, datasets = {}) {
    this.definitions = description.components.schemas;
    this.datasets = datasets;
  }

  resolve(schema) {
    if (!schema.$ref) return schema;
    const { $ref, ...own } = schema;
    return { ...this.resolve(this.definitions[$ref.split("/").pop()]), ...own };
  }

  // The shapes that a value may take, other than null.
  shapes(schema) {
    schema = this.resolve(schema);
    const options = schema.anyOf ?? schema.oneOf;
    return options ? options.flatMap((option) => this.shapes(option)).filter((shape) => shape.type !== "null") : [schema];
  }

  // The fields of an object. Those not in `upFront`, if it is given, fold away under one heading.
  fields(schema, initial = {}, path = "", upFront = null) {
    schema = this.resolve(schema);
    const parts = Object.entries(schema.properties).map(([name, member]) => {
      const required = schema.required?.includes(name) ?? false;
      const part = this.member(name, this.resolve(member), initial?.[name], `${path}.${name}`, required);
      return { name, ...part, folded: upFront && !required && !upFront.includes(name) };
    });
    const [shown, folded] = [false, true].map((fold) => parts.filter((part) => Boolean(part.folded) === fold).map((part) => part.element));
    const more = folded.length > 0 && h("details", {}, h("summary", {}, "More settings"), h("div", { class: "inside" }, folded));
    const value = () => Object.fromEntries(parts.map((part) => [part.name, part.value()]).filter(([, v]) => v !== undefined));
    return { element: h("div", {}, shown, more), value };
  }

  member(name, schema, initial, path, required) {
    if (schema.const !== undefined) return { value: () => schema.const };
    initial ??= schema.default;
    const label = words(name);
    const mark = schema["x-origin"] && h("span", { class: "origin", title: schema["x-source"] }, schema["x-origin"]);
    const changed = (value) => {
      if (value === undefined) return schema.default != null && this.resolve(schema).anyOf?.some((s) => s.type === "null") ? null : undefined;
      return !required && same(value, schema.default) ? undefined : value;
    };
    const shapes = this.shapes(schema);
    const build = () => this.editor(schema, initial, path, label, required);
    if (!shapes.every((shape) => this.isBulky(shape))) {
      const editor = build();
      return { element: field(label, editor.element, schema.description, mark), value: () => changed(editor.value()) };
    }
    // Groups are built when they are first opened: some hold hundreds of fields.
    let editor, untouched;
    const inside = h("div", { class: "inside" });
    const open = () => {
      if (editor) return;
      editor = build();
      untouched = editor.value();
      fill(inside, schema.description && note(described(schema.description)), editor.element);
    };
    const opened = required || !same(initial, schema.default);
    if (opened) open();
    const element = h("details", { open: opened, ontoggle: open }, h("summary", {}, label, mark), inside);
    // A group that was only looked at is not sent: even an empty one can choose a method.
    const isGiven = () => editor && (opened || !same(editor.value(), untouched));
    return { element, value: () => (isGiven() ? changed(editor.value()) : undefined) };
  }

  isBulky(shape) {
    const items = shape.prefixItems ?? (shape.items ? [shape.items] : []);
    return shape.type === "object" || items.some((item) => this.shapes(item).some((inner) => ["object", "array"].includes(inner.type)));
  }

  editor(schema, initial, path, label, required) {
    const choices = this.datasets[path.split(".").pop()];
    // GeoJSON is uploaded as a dataset, not typed in.
    const typed = (shape) => !(choices && shape.properties?.features);
    const shapes = this.shapes(schema).filter(typed);
    const optional = !required && schema.default == null;
    // An optional input with one possible value is still a choice.
    if (optional && shapes.length === 1 && shapes[0].const !== undefined) return this.single({ enum: [shapes[0].const] }, initial, path, label, false);
    if (shapes.length === 1 && !(optional && shapes[0].properties)) return this.single(shapes[0], initial, path, label, required);

    const fitting = shapes.findIndex((shape) => fits(shape, initial));
    const names = shapes.map((shape, index) => [index, choices && shape.type === "string" ? "A dataset" : shapeName(shape, shapes.length)]);
    const bulky = optional && shapes.every((shape) => shape.type === "object");
    const chooser = select([...(bulky ? [["", "Not used"]] : []), ...names], fitting >= 0 ? fitting : bulky ? "" : 0, { "aria-label": `How to give ${label}` });
    const slot = h("div");
    let editor;
    const choose = () => {
      const shape = shapes[chooser.value];
      editor = shape && this.single(shape, fits(shape, initial) ? initial : undefined, path, label, required);
      fill(slot, editor?.element);
    };
    chooser.addEventListener("change", choose);
    choose();
    return { element: h("div", { class: "stack" }, chooser, slot), value: () => editor?.value() };
  }

  single(shape, initial, path, label, required) {
    const attributes = { "aria-label": label, "data-path": path, required };
    const references = shape.type === "string" && this.datasets[path.split(".").pop()];
    const options = references || shape.enum?.map((v) => [v, words(String(v))]) || (shape.type === "boolean" && [[true, "Yes"], [false, "No"]]);
    if (options) {
      const element = select([["", required ? "Choose…" : "Not given"], ...options], initial ?? "", attributes);
      return { element, value: () => options.find(([value]) => String(value) === element.value)?.[0] };
    }
    if (shape.const !== undefined) return { element: h("span"), value: () => shape.const };
    if (shape.properties) return this.fields(shape, initial, path);
    if (shape.prefixItems) {
      const parts = shape.prefixItems.map((item, i) => this.editor(item, initial?.[i], `${path}.${i}`, `${label} ${i + 1}`, false));
      const value = () => (parts.some((part) => part.value() !== undefined) ? parts.map((part) => part.value() ?? null) : undefined);
      return { element: h("div", { class: "inline" }, parts.map((part) => part.element)), value };
    }
    if (shape.type === "object" || (shape.type === "array" && this.isBulky(shape))) return this.collection(shape, initial, path, label);
    if (shape.type === "array") {
      const numeric = this.shapes(shape.items).every((item) => ["number", "integer"].includes(item.type));
      const element = h("input", { ...attributes, value: initial?.join("; "), placeholder: "Separate them with semicolons" });
      const read = (text) => (numeric && Number.isFinite(Number(text)) ? Number(text) : text); // the server names what is no number
      const value = () => (element.value.trim() ? element.value.split(";").map((text) => text.trim()).filter(Boolean).map(read) : initial && []);
      return { element, value };
    }
    const numeric = ["number", "integer"].includes(shape.type);
    const limits = { type: "number", step: shape.type === "integer" ? 1 : "any", min: shape.minimum, max: shape.maximum };
    const element = h("input", { ...attributes, ...(numeric && limits), value: initial, placeholder: shape.format === "date-time" ? "2026-01-31T12:00Z" : null });
    return { element, value: () => (element.value === "" ? undefined : numeric ? element.valueAsNumber : element.value) };
  }

  // A list of rows, or of named entries.
  collection(shape, initial, path, label) {
    const named = shape.type === "object";
    const schema = named ? (isObject(shape.additionalProperties) ? shape.additionalProperties : { type: "string" }) : shape.items;
    const entries = new Set();
    const rows = h("div", { class: "stack" });
    const add = (name, value) => {
      const key = named && h("input", { value: name, "aria-label": `Name in ${label}`, placeholder: "Name", required: true });
      const entry = { key, editor: this.editor(schema, value, `${path}.${name}`, label, true) };
      const remove = () => (entries.delete(entry), item.remove(), adder.focus());
      const item = h("div", { class: "inline item" }, h("div", { class: "stack" }, key, entry.editor.element), h("button", { type: "button", class: "small", onclick: remove }, "Remove"));
      entries.add(entry);
      rows.append(item);
      return item;
    };
    const adder = h("button", { type: "button", class: "small", onclick: () => add(named ? "" : entries.size).querySelector("input, select")?.focus() }, "Add one");
    for (const [name, value] of Object.entries(initial ?? {})) add(name, value);
    const value = () => {
      if (!entries.size && !initial) return undefined;
      const pairs = [...entries].map(({ key, editor }) => [key.value, editor.value()]);
      return named ? Object.fromEntries(pairs) : pairs.map(([, item]) => item);
    };
    return { element: h("div", {}, rows, adder), value };
  }
}

function fits(shape, value) {
  if (value == null) return false;
  if (Array.isArray(value)) return shape.type === "array";
  if (!isObject(value)) return (shape.type === "integer" ? "number" : shape.type) === typeof value && (shape.enum?.includes(value) ?? true);
  if (!shape.properties) return shape.type === "object";
  return Object.keys(value).every((name) => name in shape.properties) && (shape.required ?? []).every((name) => name in value);
}

function shapeName(shape, count) {
  if (shape.type === "object" && count === 1) return "Used";
  if (shape.properties) return words(shape.title.replace(/(?<=[a-z])(?=[A-Z])/g, "_").toLowerCase());
  if (shape.prefixItems?.length === 2) return "A range";
  return { number: "One value", integer: "One value", array: "A list", object: "By name" }[shape.type] ?? "A name";
}
