// What brikc uses of ink and React. They are bundled into this module: see scripts/bundled-packages.js.
export { Box, render, Text, useApp, useStdin, useStdout } from 'ink';
export { createElement, useEffect, useReducer, useState } from 'react';
// Compiled JSX finds these through the name #ink/jsx-runtime in package.json.
export { Fragment, jsx, jsxs } from 'react/jsx-runtime';
