// Works out the whole path of each hand-written route, as far as the syntax shows it.
import { ts } from 'ts-morph';
import type { Location } from '../diagnostics/diagnostic.js';
import type { Files } from '../files.js';
import { factsOf, initializerOf } from './bindings.js';
import { functionOf, passesOn } from './handlers.js';
import { ImportGraph } from './import-graph.js';
import { importOf, moduleOf } from './modules.js';
import { optedOut } from './opt-out.js';
import { joined, textsOf, type PathText } from './path-text.js';
import { attachmentOf, type Attachment } from './routers.js';
import type { Source } from './source.js';
import { readRouteFiles } from './survey.js';
import { dottedName, typeName, withoutWrappers } from './syntax.js';

export interface KnownRoute {
  /** In upper case. `ALL` also stands for one that is computed, and `USE` for `use(path, …)`. */
  method: string;
  /** In Express's syntax. If `isWhole` is false, it follows a prefix that is not known. */
  path: string;
  isWhole: boolean;
  location: Location;
  /** Its handler is middleware, so a later route responds. */
  passesOn: boolean;
  isOptedOut: boolean;
  /** The text of its handler, if that is in the same file. */
  code: string;
}

/** An app or router, by its file and its name there. */
interface Router {
  file: string;
  name: string;
  isApp: boolean;
}

/** One argument of `parent.use(prefix, …)`: a name in that file, or an import. */
interface Mount {
  parent: Router;
  prefix: PathText;
  /** Absent for a default export, or a whole module. */
  name: string | undefined;
}

type OwnRoute = KnownRoute & { router: Router };

export class RouteTable {
  readonly #routes: OwnRoute[];
  /** By the file of what is mounted. */
  readonly #mounts = new Map<string, Mount[]>();
  /** The names of the routers that each file attaches something to. */
  readonly #names = new Map<string, Set<string>>();
  readonly #graph: ImportGraph;

  constructor(scripts: Files) {
    this.#graph = new ImportGraph(scripts);
    this.#routes = readRouteFiles(scripts, (source) => this.#read(source));
  }

  get routes(): KnownRoute[] {
    const known = new Map<string, PathText[]>();
    return this.#routes.flatMap(({ router, path, ...route }) => {
      const key = `${router.file} ${router.name}`;
      if (!known.has(key)) known.set(key, this.#prefixesOf(router, []));
      return (known.get(key) ?? []).map((prefix) => {
        const { text, isWhole } = joined(prefix, { text: path, isWhole: route.isWhole });
        return { ...route, path: text.replaceAll('//', '/').replace(/(?<=.)\/$/, ''), isWhole };
      });
    });
  }

  /** Whether some call of `use` takes one of the `names` in `file`, or its default export. */
  isMounted(file: string, names: readonly string[]): boolean {
    const mounts = this.#mounts.get(file) ?? [];
    return mounts.some(({ name }) => name === undefined || names.includes(name));
  }

  #read(source: Source): OwnRoute[] {
    const routes: OwnRoute[] = [];
    const isOptedOut = optedOut(source);
    const names = new Set<string>();
    this.#names.set(source.file, names);
    for (const attachment of source.calls.flatMap((call) => attachmentOf(call) ?? [])) {
      const { call, method = 'all', path, handlers } = attachment;
      const router = routerOf(source, attachment);
      names.add(router.name);
      const paths = path ? textsOf(path) : [{ text: '', isWhole: true }];
      if (method === 'use') {
        for (const prefix of paths)
          for (const handler of handlers) this.#mount(handler, router, prefix);
      }
      const handler = handlers.map(functionOf).at(-1);
      const route = {
        router,
        method: method.toUpperCase(),
        location: source.locate(source.start(call)),
        passesOn: handler !== undefined && passesOn(handler),
        isOptedOut: isOptedOut(call),
        code: handler?.getText() ?? '',
      };
      for (const { text, isWhole } of paths)
        if (text) routes.push({ ...route, path: text, isWhole });
    }
    return routes;
  }

  #mount(node: ts.Expression, parent: Router, prefix: PathText, depth = 0): void {
    const add = (file: string, name: string | undefined): void => {
      this.#mounts.set(file, [...(this.#mounts.get(file) ?? []), { parent, prefix, name }]);
    };
    const value = withoutWrappers(node);
    const isPart = ts.isPropertyAccessExpression(value);
    const imported = importOf(isPart ? value.expression : value);
    if (imported) {
      const name = isPart ? value.name.text : imported.name;
      for (const file of this.#graph.resolve(parent.file, imported.specifier))
        add(file, name === 'default' ? undefined : name);
      return;
    }
    const name = dottedName(value);
    if (name !== undefined) add(parent.file, name);
    // `makeRouter(env)`, `vhost(name, app)`, or a variable that holds one of them.
    const made = initializerOf(value) ?? value;
    if (depth > 3 || !ts.isCallExpression(made)) return;
    const parts = [made.expression, ...made.arguments.filter(initializerOf)];
    for (const part of parts) this.#mount(part, parent, prefix, depth + 1);
  }

  #prefixesOf(router: Router, seen: Mount[]): PathText[] {
    const mounts = this.#mountsOf(router).filter((mount) => !seen.includes(mount));
    if (mounts.length === 0 || seen.length > 5) return [{ text: '', isWhole: router.isApp }];
    return mounts.flatMap((mount) =>
      this.#prefixesOf(mount.parent, [...seen, mount]).map((outer) => joined(outer, mount.prefix)),
    );
  }

  /** An import means the router of that name, or else the file's only unmounted one. */
  #mountsOf(router: Router): Mount[] {
    const { file, name } = router;
    const mounts = this.#mounts.get(file) ?? [];
    const local = mounts.filter(({ parent }) => parent.file === file);
    const isLocal = (each: string): boolean => local.some((mount) => mount.name === each);
    if (isLocal(name)) return local.filter((mount) => mount.name === name);
    const isOnly = [...(this.#names.get(file) ?? [])].every(
      (each) => each === name || isLocal(each),
    );
    return mounts.filter((mount) => !local.includes(mount) && (isOnly || mount.name === name));
  }
}

function routerOf({ file }: Source, { router }: Attachment): Router {
  const name = dottedName(router) ?? '';
  const { type, values } = factsOf(router);
  const isApp =
    [router, ...values].some(
      (made) => ts.isCallExpression(made) && moduleOf(made.expression) === 'express',
    ) ||
    /^(Express|Application)$/.test(typeName(type) ?? '') ||
    /(^|\.)app$/.test(name);
  return { file, name, isApp };
}
