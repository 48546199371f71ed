// The launcher's bundles are plain scripts, which cannot use `import()`. They `require` this file for that.
module.exports = (url: string): Promise<unknown> => import(url);
