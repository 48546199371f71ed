// The Cargo.toml of the build folder. Several programs share it, and the user may edit it, so it is only added to.
import { basename, dirname, join, parse } from 'node:path';
import { UsageError } from '../../host/errors.js';
import { existingText, isGenerated } from './generated-files.js';
import type { OutputFile } from './target.js';

const HEAD = `# Written by \`brikc compile --emit-tests\`, which adds each program that is compiled into this folder.
[package]
name = "pcd-build"
version = "0.0.0"
edition = "2021"
publish = false
# A program may be named build.rs.
build = false

# Keeps the package out of any workspace around it.
[workspace]
`;

/** Nothing if the manifest lists these tests already. */
export function manifestFor(tests: string): OutputFile[] {
  const path = join(dirname(tests), 'Cargo.toml');
  const manifest = existingText(path) ?? HEAD;
  const file = basename(tests);
  const listed = [...manifest.matchAll(/^[^#\n]*\bpath\s*=\s*["'](?:\.\/)?([^"'\n]*)/gm)];
  if (listed.some(([, each]) => each === file)) return [];
  const entry = `[[test]]\nname = "${parse(file).name}"\npath = "${file}"`;
  if (!isGenerated(manifest))
    throw new UsageError(
      `${path} is your own, and does not list the tests; move it, name another output with -o, or add:\n${entry}`,
    );
  return [{ path, content: `${manifest.trimEnd()}\n\n${entry}\n` }];
}
