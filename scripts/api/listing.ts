// docs/api.md, made from API Extractor's report.

const INTRODUCTION = `# Public API

Every declaration that the package's types reach. The namespaces \`tickback\`, \`tickback_net\` and so on stand for the
entry points, and list what each exports. Doc comments are in your editor. \`npm run api -- --write\` makes this page,
and CI compares it with the build.
`;

export function listingOf(report: string): string {
  const declarations = report
    .replace(/^ *\/\/.*\n/gm, '')
    .replace(/\n{2,}/g, '\n')
    .trim();
  return `${INTRODUCTION}\n\`\`\`typescript\n${declarations}\n\`\`\`\n`;
}

/** The exports that have no doc comment. */
export function undocumentedIn(report: string): string[] {
  const exported = new Set([...report.matchAll(/^ {8}(\w+)(?: as \w+)?,?$/gm)].map(([, name]) => name));
  return [...report.matchAll(/^\/\/ @public \(undocumented\)\n\w+ (\w+)/gm)]
    .map(([, name]) => name)
    .filter((name) => exported.has(name));
}
