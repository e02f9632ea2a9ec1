// TypeScript 7 has no stable API for asking about types, so these checks borrow the compiler that API Extractor brings.
export { default as ts } from '../../node_modules/@microsoft/api-extractor/node_modules/typescript/lib/typescript.js';
