import fs from 'node:fs';
import Handlebars from 'handlebars';
import type { Files } from '../files.js';
import { identifier, typeName } from '../model/names.js';
import { comment, docComment, literal, markdown, propertyKey } from './text.js';

const ROOT = new URL('../../templates/service/', import.meta.url);

const handlebars = Handlebars.create();
handlebars.registerHelper({
  identifier: (name: string) => identifier(name),
  typeName: (name: string) => typeName(name),
  propertyKey: (name: string) => propertyKey(name),
  comment: (text: string) => comment(text),
  markdown: (text: string) => markdown(text),
  doc: (text: string | undefined, { hash }: Handlebars.HelperOptions) =>
    docComment(text, (hash as Layout).indent),
  literal: (value: unknown, { hash }: Handlebars.HelperOptions) =>
    literal(value, (hash as Layout).indent, (hash as Layout).column),
});

interface Layout {
  indent?: number;
  column?: number;
}

const compiled = new Map<string, Handlebars.TemplateDelegate>();
const texts = new Map<string, string | undefined>();

/** Fills `templates/service/<name>.hbs`. A value that the view lacks is an error. */
export function render(name: string, view: object = {}): string {
  let template = compiled.get(name);
  if (!template) {
    const source = templateText(`${name}.hbs`);
    if (source === undefined) throw new Error(`There is no template ${name}.hbs`);
    compiled.set(name, (template = handlebars.compile(source, { strict: true, noEscape: true })));
  }
  return template(view);
}

/** Files from the templates of the same names, which are in `folder`. */
export function renderAll(views: Record<string, object>, folder = ''): Files {
  return new Map(
    // npm leaves some dotfiles out of a package, so their templates go without the dot.
    Object.entries(views).map(([file, view]) => [
      file,
      render(folder + file.replace(/^\./, 'dot-'), view),
    ]),
  );
}

/** A file below `templates/service/`, with the same line ends however it was checked out. */
export function templateText(file: string): string | undefined {
  if (!texts.has(file)) {
    const url = new URL(file, ROOT);
    const text = fs.existsSync(url) ? fs.readFileSync(url, 'utf8') : undefined;
    texts.set(file, text?.replaceAll('\r\n', '\n'));
  }
  return texts.get(file);
}
