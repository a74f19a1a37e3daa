import fs from 'node:fs';
import Handlebars from 'handlebars';
import type { Files } from '../files.js';
import { fileName, identifier } from '../model/names.js';
import { fitLines } from './line-breaks.js';
import { comment, docComment, literal, markdown, propertyKey } from './text.js';

const ROOT = new URL('../../templates/service/', import.meta.url);

const handlebars = Handlebars.create();
handlebars.registerHelper({
  identifier: (name: string) => identifier(name),
  fileName: (name: string) => fileName(name),
  propertyKey,
  member: (name: string) => (propertyKey(name) === name ? `.${name}` : `[${literal(name)}]`),
  comment,
  markdown,
  doc: (text: string | undefined, { hash }: HelperOptions) => docComment(text, hash.indent),
  literal: (value: unknown, { hash }: HelperOptions) => literal(value, hash.indent),
});

type HelperOptions = { hash: { indent?: number } };

const compiled = new Map<string, Handlebars.TemplateDelegate>();
const texts = new Map<string, string | undefined>();

/** Renders `templates/service/<name>.hbs`, and breaks long TypeScript lines. */
export function render(name: string, view: object = {}): string {
  const template = templateOf(name);
  return name.endsWith('.ts') ? fitLines(template(view)) : template(view);
}

/** A template includes another by its path, as in `{{> test/parts/list}}`. */
function templateOf(name: string): Handlebars.TemplateDelegate {
  let template = compiled.get(name);
  if (!template) {
    const source = templateText(`${name}.hbs`);
    if (source === undefined) throw new Error(`There is no template ${name}.hbs`);
    compiled.set(name, (template = handlebars.compile(source, { strict: true, noEscape: true })));
    for (const [, partial = ''] of source.matchAll(/\{\{> ([\w/-]+)/g)) {
      handlebars.registerPartial(partial, templateOf(partial));
    }
  }
  return template;
}

/** Renders each file from the template of the same name in `folder`. */
export function renderAll(views: Record<string, object>, folder = ''): Files {
  // npm leaves some dotfiles out of a package, so their templates start with `dot-`.
  const nameOf = (file: string): string => folder + file.replace(/^\./, 'dot-');
  return new Map(Object.entries(views).map(([file, view]) => [file, render(nameOf(file), view)]));
}

/** A file below `templates/service/`, with LF line ends however it was checked out. */
export function templateText(file: string): string | undefined {
  if (!texts.has(file)) {
    const url = new URL(file, ROOT);
    const text = fs.existsSync(url) ? fs.readFileSync(url, 'utf8') : undefined;
    texts.set(file, text?.replaceAll('\r\n', '\n'));
  }
  return texts.get(file);
}
