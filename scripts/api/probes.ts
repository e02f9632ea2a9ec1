import { ts } from './compiler.ts';
import { type Declaration, isType, isValue } from './declarations.ts';
import { SAMPLE_ARGUMENTS } from './policy.ts';

/** Code that names a released declaration and today's side by side, as the two parameters of a function. */
export interface Probe {
  readonly path: string;
  /** The body of a namespace that holds the function. */
  readonly code: string;
  /** `compiles` asks only that the code does, and `defaults` that default type arguments are the same. */
  readonly check: 'type' | 'value' | 'defaults' | 'compiles';
}

type Parameter = ts.TypeParameterDeclaration;

function sampleFor({ name, constraint }: Parameter): string | undefined {
  return constraint?.getText() === 'string' ? `'${name.text}1' | '${name.text}2'` : SAMPLE_ARGUMENTS[name.text];
}

const listOf = (items: readonly string[]): string => (items.length > 0 ? `<${items.join(', ')}>` : '');
const argumentsFor = (parameters: readonly Parameter[]): string => listOf(parameters.map(({ name }) => name.text));

/** Declares the type parameters, as samples where `sampled` and there is one, and then the function. */
function probeCode(before: string, after: string, parameters: readonly Parameter[], sampled: boolean): string {
  const fixed = parameters.filter((parameter) => sampled && sampleFor(parameter));
  const free = parameters
    .filter((parameter) => !fixed.includes(parameter))
    .map(({ name, constraint }) => name.text + (constraint ? ` extends ${constraint.getText()}` : ''));
  const samples = fixed.map((parameter) => `type ${parameter.name.text} = ${sampleFor(parameter)}; `);
  return `${samples.join('')}function probe${listOf(free)}(before: ${before}, after: ${after}): void;`;
}

/** The probes for one export, whose released declaration is called `name`. */
export function probesFor(path: string, name: string, declaration: Declaration): Probe[] {
  const parameters = ts.isVariableDeclaration(declaration) ? [] : (declaration.typeParameters ?? []);
  const required = parameters.filter((parameter) => !parameter.default);
  const probes: Probe[] = [];
  function add(check: 'type' | 'value', prefix: string): void {
    const [before, after] = [name, `now.${path}`].map((side) => prefix + side + argumentsFor(parameters));
    probes.push({ path, check, code: probeCode(before, after, parameters, true) });
    if (parameters.length > 0)
      probes.push({ path, check: 'compiles', code: probeCode(before, after, parameters, false) });
  }
  if (isType(declaration)) add('type', '');
  if (isValue(declaration)) add('value', 'typeof ');
  if (required.length === parameters.length) return probes;
  if (!isType(declaration))
    return [...probes, { path, check: 'defaults', code: probeCode(`typeof ${name}`, `typeof now.${path}`, [], false) }];
  const spelled = listOf(parameters.map((parameter) => (parameter.default ?? parameter.name).getText()));
  const code = probeCode(`now.${path}${spelled}`, `now.${path}${argumentsFor(required)}`, required, true);
  return [...probes, { path, check: 'defaults', code }];
}
