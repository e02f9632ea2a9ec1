import { TypeComparer } from './compare-types.ts';
import { ts } from './compiler.ts';
import { parseDeclarations } from './declarations.ts';
import { type Flow, findFlows } from './flows.ts';
import { probesFor } from './probes.ts';
import { compile } from './program.ts';
import { rebase } from './rebase.ts';

function probedTypes(checker: ts.TypeChecker, namespace: ts.Statement): ts.Type[] {
  const { statements } = (namespace as ts.ModuleDeclaration).body as ts.ModuleBlock;
  return (statements.at(-1) as ts.FunctionDeclaration).parameters.map((node) => checker.getTypeAtLocation(node));
}

/** Each way in which today's declarations break a program that was written against the released ones. */
export function findBreaks(releasedText: string, currentText: string): string[] {
  const [released, current] = [parseDeclarations(releasedText), parseDeclarations(currentText)];
  const { text, now, nameOf } = rebase(released, current);
  const kept = [...released.exports].filter(([path]) => current.exports.has(path));
  const probes = kept.flatMap(([path, name]) =>
    (released.named.get(name) ?? []).flatMap((declaration) => probesFor(path, nameOf(name), declaration)),
  );
  const namespaces = probes.map(({ code }, i) => `declare namespace probe${i} { ${code} }`);
  const { program, main } = compile({ 'released.ts': [text, ...namespaces].join('\n'), 'now.d.ts': now });
  const checker = program.getTypeChecker();
  const comparer = new TypeComparer(checker);
  const errors = program.getSemanticDiagnostics(main);
  const flows = findFlows(released);

  const broken = probes.flatMap(({ path, check }, i) => {
    const namespace = main.statements[main.statements.length - probes.length + i];
    const error = errors.find(({ start = -1 }) => start >= namespace.pos && start < namespace.end);
    if (error) return [`${path}: ${ts.flattenDiagnosticMessageText(error.messageText, '\n').split('\n')[0]}`];
    if (check === 'compiles') return [];
    const [before, after] = probedTypes(checker, namespace);
    if (check === 'defaults') return comparer.compareDefaults(before, after, path);
    const ways: Iterable<Flow> = check === 'value' ? ['given'] : (flows.get(released.exports.get(path) ?? '') ?? []);
    return [...ways].flatMap((flow) => comparer.compare(before, after, flow, path));
  });
  const gone = [...released.exports.keys()].filter((path) => !current.exports.has(path));
  return [...new Set([...gone.map((path) => `${path} is gone`), ...broken])];
}
