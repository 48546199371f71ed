// Packs the extension: `node tools/vscode/pack.js [FILE.vsix]`. A .vsix is a zip of the extension's folder and two
// XML files that describe it.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { strToU8, zipSync } from 'fflate';

const HERE = fileURLToPath(new URL('.', import.meta.url));
const read = (...path) => readFileSync(join(HERE, ...path), 'utf8');
const escaped = (text) => text.replace(/[<>&"]/g, (mark) => `&#${mark.charCodeAt(0)};`);

const manifest = { ...JSON.parse(read('manifest.json')), version: JSON.parse(read('../../package.json')).version };
const { name, version, publisher, displayName, description, categories, engines, extensionKind } = manifest;

const { outputFiles, metafile } = await build({
  absWorkingDir: HERE,
  entryPoints: ['extension.ts'],
  bundle: true,
  external: ['vscode'],
  platform: 'node',
  // That of the oldest VS Code in `engines`.
  target: 'node18',
  minify: true,
  metafile: true,
  write: false,
});

/** The licences of the bundled packages ask to travel with them. */
function notices() {
  const folders = Object.keys(metafile.inputs).flatMap(
    (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  return [...new Set(folders)]
    .map((folder) => {
      const licence = readdirSync(join(HERE, folder)).find((file) => /^licen[cs]e/i.test(file));
      if (!licence) throw new Error(`${folder} has no licence file`);
      return `${folder.split('node_modules/').at(-1)}\n\n${read(folder, licence)}`;
    })
    .join('\n\n');
}

const CONTENT_TYPES = {
  js: 'application/javascript',
  json: 'application/json',
  md: 'text/markdown',
  txt: 'text/plain',
  vsixmanifest: 'text/xml',
};

const files = {
  '[Content_Types].xml': `<?xml version="1.0" encoding="utf-8"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
${Object.entries(CONTENT_TYPES)
  .map(([suffix, type]) => `  <Default Extension=".${suffix}" ContentType="${type}"/>`)
  .join('\n')}
</Types>
`,
  'extension.vsixmanifest': `<?xml version="1.0" encoding="utf-8"?>
<PackageManifest Version="2.0.0" xmlns="http://schemas.microsoft.com/developer/vsx-schema/2011">
  <Metadata>
    <Identity Language="en-US" Id="${name}" Version="${version}" Publisher="${publisher}"/>
    <DisplayName>${escaped(displayName)}</DisplayName>
    <Description xml:space="preserve">${escaped(description)}</Description>
    <Categories>${categories}</Categories>
    <Properties>
      <Property Id="Microsoft.VisualStudio.Code.Engine" Value="${escaped(engines.vscode)}"/>
      <Property Id="Microsoft.VisualStudio.Code.ExtensionKind" Value="${extensionKind}"/>
    </Properties>
  </Metadata>
  <Installation><InstallationTarget Id="Microsoft.VisualStudio.Code"/></Installation>
  <Dependencies/>
  <Assets>
    <Asset Type="Microsoft.VisualStudio.Code.Manifest" Path="extension/package.json" Addressable="true"/>
    <Asset Type="Microsoft.VisualStudio.Services.Content.Details" Path="extension/README.md" Addressable="true"/>
  </Assets>
</PackageManifest>
`,
  'extension/package.json': JSON.stringify(manifest, null, 2),
  'extension/extension.js': outputFiles[0].text,
  'extension/NOTICES.txt': notices(),
};
for (const file of ['README.md', 'language-configuration.json', 'pcd.tmLanguage.json'])
  files[`extension/${file}`] = read(file);

const out = process.argv[2] ?? `${name}-${version}.vsix`;
writeFileSync(out, zipSync(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, strToU8(text)]))));
console.log(`Wrote ${out}. Install it with: code --install-extension ${out}`);
