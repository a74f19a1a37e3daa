import fs from 'node:fs';
import path from 'node:path';

const PACKAGES = 'node_modules';

/**
 * Copies a project to its own absolute path below `scratch`, and returns the copy's folder. Its
 * packages, and what lies around it in its repository, are linked, so every import resolves alike.
 */
export function copyProject(projectDir: string, scratch: string): string {
  const real = fs.realpathSync(projectDir);
  const mirrored = (folder: string): string => path.join(scratch, folder.replace(':', ''));
  copyFolder(real, mirrored(real));

  const folders = foldersUpFrom(real);
  const repository = folders.findIndex((folder) => fs.existsSync(path.join(folder, '.git')));
  for (const [depth, folder] of folders.entries()) {
    if (depth === 0) continue;
    for (const name of depth <= repository ? fs.readdirSync(folder) : [PACKAGES]) {
      const [from, to] = [path.join(folder, name), path.join(mirrored(folder), name)];
      if (name !== '.git' && fs.existsSync(from) && !fs.existsSync(to)) link(from, to);
    }
  }
  return mirrored(real);
}

function foldersUpFrom(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersUpFrom(parent)];
}

function copyFolder(source: string, target: string): void {
  fs.mkdirSync(target, { recursive: true });
  for (const entry of fs.readdirSync(source, { withFileTypes: true })) {
    const [from, to] = [path.join(source, entry.name), path.join(target, entry.name)];
    // The scratch folder may lie inside the project.
    if (entry.name === '.git' || to.startsWith(from + path.sep)) continue;
    if (entry.name === PACKAGES) link(from, to);
    else if (entry.isDirectory()) copyFolder(from, to);
    else if (entry.isSymbolicLink()) fs.symlinkSync(fs.readlinkSync(from), to);
    // The times make the ETag and Last-Modified of a static file.
    else if (entry.isFile()) fs.cpSync(from, to, { preserveTimestamps: true });
  }
}

function link(from: string, to: string): void {
  const isFile = fs.statSync(from, { throwIfNoEntry: false })?.isFile();
  // A junction needs no privilege on Windows.
  fs.symlinkSync(from, to, isFile ? 'file' : 'junction');
}
