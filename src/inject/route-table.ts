// Works out the whole path of each hand-written route, as far as the syntax shows it.
import { ts } from 'ts-morph';
import type { Location } from '../diagnostics/diagnostic.js';
import type { Files } from '../files.js';
import { declarationOf, initializerOf } from './bindings.js';
import { functionOf, passesOn } from './handlers.js';
import { ImportGraph } from './import-graph.js';
import { moduleOf, moduleOfDeclaration } from './modules.js';
import { optedOut } from './opt-out.js';
import { textsOf } from './path-text.js';
import { attachmentOf, type Attachment } from './routers.js';
import { Source } from './source.js';
import { mayHaveRoutes } from './survey.js';
import { dottedName, requiredModule, typeName, withoutWrappers } from './syntax.js';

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
  prefix: string | undefined;
  name: string | undefined;
}

type Prefix = { prefix: string; isWhole: boolean };
type OwnRoute = Omit<KnownRoute, 'isWhole'> & { router: Router };

export class RouteTable {
  readonly #routes: OwnRoute[] = [];
  /** By the file of what is mounted. */
  readonly #mounts = new Map<string, Mount[]>();
  /** The names of the routers that each file attaches something to. */
  readonly #names = new Map<string, Set<string>>();
  readonly #graph: ImportGraph;

  constructor(scripts: Files) {
    this.#graph = new ImportGraph(scripts);
    for (const [file, text] of scripts) {
      if (!mayHaveRoutes(text)) continue;
      try {
        Source.with(file, text, (source) => this.#read(source));
      } catch (error) {
        // The injector lists a file that is nested too deeply.
        if (!(error instanceof RangeError)) throw error;
      }
    }
  }

  get routes(): KnownRoute[] {
    const known = new Map<string, Prefix[]>();
    return this.#routes.flatMap(({ router, path, ...route }) => {
      const key = `${router.file} ${router.name}`;
      if (!known.has(key)) known.set(key, this.#prefixesOf(router, []));
      return (known.get(key) ?? []).map(({ prefix, isWhole }) => {
        return { ...route, path: (prefix + path).replace(/(?<=.)\/$/, ''), isWhole };
      });
    });
  }

  /** Whether some call of `use` takes what `file` exports, or its variable `name`. */
  isMounted(file: string, name: string | undefined): boolean {
    const mounts = this.#mounts.get(file) ?? [];
    return mounts.some((mount) => mount.parent.file !== file || mount.name === name);
  }

  #read(source: Source): void {
    const isOptedOut = optedOut(source);
    const names = new Set<string>();
    this.#names.set(source.file, names);
    for (const attachment of source.calls.flatMap((call) => attachmentOf(call) ?? [])) {
      const { call, method = 'all', path, handlers } = attachment;
      const router = routerOf(source, attachment);
      names.add(router.name);
      const paths = path ? textsOf(path) : [''];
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
      for (const each of paths) if (each) this.#routes.push({ ...route, path: each });
    }
  }

  #mount(node: ts.Expression, parent: Router, prefix: string | undefined, depth = 0): void {
    const value = withoutWrappers(node);
    const declaration = declarationOf(value);
    const specifier = requiredModule(value) ?? (declaration && moduleOfDeclaration(declaration));
    const name = dottedName(value);
    const files =
      specifier === undefined ? [parent.file] : this.#graph.resolve(parent.file, specifier);
    for (const file of (specifier ?? name) === undefined ? [] : files) {
      this.#mounts.set(file, [...(this.#mounts.get(file) ?? []), { parent, prefix, name }]);
    }
    // `makeRouter(env)`, `vhost(name, app)`, `routes.users`, or a variable that holds one of them.
    const made = initializerOf(value) ?? value;
    if (specifier !== undefined || depth > 3) return;
    if (!ts.isCallExpression(made) && !ts.isPropertyAccessExpression(made)) return;
    const parts = [
      made.expression,
      ...(ts.isCallExpression(made) ? made.arguments.filter(initializerOf) : []),
    ];
    for (const part of parts) this.#mount(part, parent, prefix, depth + 1);
  }

  #prefixesOf(router: Router, seen: Mount[]): Prefix[] {
    const mounts = this.#mountsOf(router).filter((mount) => !seen.includes(mount));
    if (mounts.length === 0 || seen.length > 5) return [{ prefix: '', isWhole: router.isApp }];
    return mounts.flatMap((mount) =>
      mount.prefix === undefined
        ? { prefix: '', isWhole: false }
        : this.#prefixesOf(mount.parent, [...seen, mount]).map(({ prefix, isWhole }) => {
            return { prefix: (prefix + mount.prefix).replace(/\/$/, ''), isWhole };
          }),
    );
  }

  /** An import means the router of that name, or else the file's only one that it does not mount. */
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
  const made = initializerOf(router) ?? router;
  const { type } = (declarationOf(router) ?? {}) as Partial<ts.VariableDeclaration>;
  const isApp =
    (ts.isCallExpression(made) && moduleOf(made.expression) === 'express') ||
    /^(Express|Application)$/.test(typeName(type) ?? '') ||
    /(^|\.)app$/.test(name);
  return { file, name, isApp };
}
