// Assignability forgives a lost option, a lost parameter and a method's narrowed parameter, so this walks both types.
import { ts } from './compiler.ts';
import { type Flow, reverse } from './flows.ts';
import { MADE_BY_SDK, OPEN } from './policy.ts';

/** Exported types end a walk, so only a recursive type that is not exported gets this deep. */
const MAX_DEPTH = 12;

const partsOf = (type: ts.Type): readonly ts.Type[] => (type.isUnion() ? type.types : [type]);
const isObject = (type: ts.Type): boolean =>
  type.isIntersection() ? type.types.every(isObject) : (type.flags & ts.TypeFlags.Object) !== 0;
const targetOf = (type: ts.Type): ts.Type | undefined =>
  (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference ? (type as ts.TypeReference).target : undefined;
const isOptional = (member: ts.Symbol): boolean => (member.flags & ts.SymbolFlags.Optional) !== 0;
const isWritable = ({ valueDeclaration: node }: ts.Symbol): boolean =>
  !!node && ts.isPropertySignature(node) && !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Readonly);
const fewest = (lists: string[][]): string[] | undefined => lists.sort((a, b) => a.length - b.length)[0];

/** The least and the most arguments. */
function arityOf({ parameters }: ts.Signature): [number, number] {
  const nodes = parameters.map(({ valueDeclaration }) => valueDeclaration as ts.ParameterDeclaration);
  const least = nodes.filter(({ questionToken, dotDotDotToken }) => !questionToken && !dotDotDotToken).length;
  return [least, nodes.at(-1)?.dotDotDotToken ? Number.POSITIVE_INFINITY : nodes.length];
}

/** Two signatures' type parameters are strangers to each other, so such parts are left to assignability. */
function mentionsTypeParameter({ typeParameters = [] }: ts.Signature, node: ts.Node | undefined): boolean {
  return typeParameters.some(({ symbol }) => node?.getText().split(/\W/).includes(symbol.name));
}

/** Each method says how a released type, `before`, is broken by today's, `after`. `path` names the place. */
export class TypeComparer {
  readonly #checker: ts.TypeChecker;
  #depth = 0;

  constructor(checker: ts.TypeChecker) {
    this.#checker = checker;
  }

  compare(before: ts.Type, after: ts.Type, arriving: Flow, path: string): string[] {
    if (before === after) return [];
    // Also what a name that does not resolve becomes, and everything is assignable to it.
    if (after.flags & ts.TypeFlags.Any) return [`${path} has lost its type`];
    const flow = arriving === 'given' && OPEN.has(path.slice(path.search(/\w+\.\w+$/))) ? 'open' : arriving;
    if (this.#depth >= MAX_DEPTH) return this.#assign(before, after, flow, path);
    this.#depth++;
    const breaks =
      before.isUnion() || after.isUnion()
        ? this.#unions(before, after, flow, path)
        : this.#single(before, after, flow, path);
    this.#depth--;
    return breaks;
  }

  /** Takes two generic functions, or a type with its released defaults spelled out and with them left out. */
  compareDefaults(before: ts.Type, after: ts.Type, path: string): string[] {
    const [released, today] = [before, after].map(
      (type) => type.getCallSignatures().find(({ typeParameters }) => typeParameters)?.typeParameters,
    );
    const pairs = released?.map((parameter, i) => [parameter.getDefault(), today?.[i]?.getDefault()]) ?? [
      [before, after],
    ];
    const same = pairs.every(([was, is]) => !was || (is && this.#fits(was, is) && this.#fits(is, was)));
    return same ? [] : [`${path} has another default for a type parameter`];
  }

  #fits(source: ts.Type, target: ts.Type): boolean {
    return this.#checker.isTypeAssignableTo(source, target);
  }

  #show(type: ts.Type): string {
    return this.#checker.typeToString(type).replaceAll('Released$', '');
  }

  #assign(before: ts.Type, after: ts.Type, flow: Flow, path: string): string[] {
    if (flow === 'given' ? this.#fits(after, before) : this.#fits(before, after)) return [];
    return [`${path} ${flow === 'given' ? 'gave' : 'took'} ${this.#show(before)}, and is now ${this.#show(after)}`];
  }

  #unions(before: ts.Type, after: ts.Type, flow: Flow, path: string): string[] {
    const [sources, target] = flow === 'given' ? [partsOf(after), before] : [partsOf(before), after];
    const breaks = sources.flatMap((source) => {
      if (partsOf(target).includes(source) || (!isObject(source) && this.#fits(source, target))) return [];
      const objects = isObject(source) ? partsOf(target).filter(isObject) : [];
      const namesakes = objects.filter(({ symbol }) => symbol?.name === source.symbol?.name);
      const against = (other: ts.Type): string[] =>
        flow === 'given' ? this.compare(other, source, flow, path) : this.compare(source, other, flow, path);
      if (namesakes.length < objects.length && objects.some((other) => against(other).length === 0)) return [];
      const nearest = fewest((namesakes.length > 0 ? namesakes : objects).map(against));
      if (nearest || this.#fits(source, target)) return nearest ?? [];
      return [`${path} ${flow === 'given' ? 'may now give' : 'no longer takes'} ${this.#show(source)}`];
    });
    // A program that tests for a string which can no longer come does not compile.
    const lost = partsOf(before).filter(
      (part) => flow === 'given' && part.isStringLiteral() && !this.#fits(part, after),
    );
    return [...breaks, ...lost.map((part) => `${path} no longer gives ${this.#show(part)}`)];
  }

  #single(before: ts.Type, after: ts.Type, flow: Flow, path: string): string[] {
    const checker = this.#checker;
    if (!isObject(before) || !isObject(after)) return this.#assign(before, after, flow, path);
    const contents = this.#contents(before, after);
    if (contents) {
      const breaks = contents.flatMap(([was, is]) => this.compare(was, is, flow, `${path}[]`));
      return breaks.length > 0 ? breaks : this.#assign(before, after, flow, path);
    }
    // Nobody writes out its fields, so a function may ask for fewer of them.
    if (flow === 'taken' && MADE_BY_SDK.has(before.symbol?.name)) return this.#assign(before, after, flow, path);
    const indexes = checker.getIndexInfosOfType(before);
    const calls = before.getCallSignatures();
    if (before.getProperties().length + indexes.length + calls.length === 0)
      return this.#assign(before, after, flow, path);
    return [
      ...this.#members(before, after, flow, path),
      ...indexes.flatMap(({ keyType, type }) => {
        const today = checker.getIndexInfosOfType(after).find((index) => index.keyType === keyType);
        return today ? this.compare(type, today.type, flow, `${path}[]`) : [`${path} has lost its index signature`];
      }),
      ...([...calls, ...after.getCallSignatures()].some(({ typeParameters }) => typeParameters)
        ? this.#assign(before, after, flow, path)
        : []),
      ...this.#overloads(calls, after.getCallSignatures(), flow, path),
      ...this.#overloads(before.getConstructSignatures(), after.getConstructSignatures(), flow, `${path}.constructor`),
    ];
  }

  /** For two lists, or two uses of one generic type: what they hold that may have lost fields. */
  #contents(before: ts.Type, after: ts.Type): [ts.Type, ts.Type][] | undefined {
    const checker = this.#checker;
    if (checker.isArrayLikeType(before) || checker.isArrayLikeType(after)) {
      const [was, is] = [before.getNumberIndexType(), after.getNumberIndexType()];
      return was && is ? [[was, is]] : [];
    }
    if (!targetOf(before) || targetOf(before) !== targetOf(after)) return undefined;
    const [released, today] = [before, after].map((type) => checker.getTypeArguments(type as ts.TypeReference));
    return released.flatMap((was, i) => (was.symbol?.flags & ts.SymbolFlags.TypeLiteral ? [[was, today[i]]] : []));
  }

  #members(before: ts.Type, after: ts.Type, flow: Flow, path: string): string[] {
    const today = new Map(after.getProperties().map((member) => [member.escapedName, member]));
    const at = (member: ts.Symbol): string => `${path}.${this.#checker.symbolToString(member)}`;
    const breaks = before.getProperties().flatMap((was) => {
      const is = today.get(was.escapedName);
      today.delete(was.escapedName);
      if (was.flags & ts.SymbolFlags.Prototype) return [];
      return is ? this.#member(was, is, flow, at(was)) : [`${at(was)} is gone`];
    });
    const demanded = [...today.values()].filter((member) => flow === 'taken' && !isOptional(member));
    return [...breaks, ...demanded.map((member) => `${at(member)} is new and required`)];
  }

  #member(was: ts.Symbol, is: ts.Symbol, flow: Flow, path: string): string[] {
    if (flow === 'taken' && isOptional(was) && !isOptional(is)) return [`${path} is now required`];
    if (flow !== 'taken' && !isOptional(was) && isOptional(is)) return [`${path} is now optional`];
    const [before, after] = [this.#checker.getTypeOfSymbol(was), this.#checker.getTypeOfSymbol(is)];
    const breaks = this.compare(before, after, flow, path);
    if (breaks.length > 0 || !isWritable(was)) return breaks;
    if (is.valueDeclaration && !isWritable(is)) return [`${path} is now read-only`];
    return partsOf(before).some(isObject) ? [] : this.compare(before, after, 'taken', path);
  }

  #overloads(before: readonly ts.Signature[], after: readonly ts.Signature[], flow: Flow, path: string): string[] {
    return before.flatMap(
      (was) => fewest(after.map((is) => this.#signature(was, is, flow, path))) ?? [`${path} can no longer be called`],
    );
  }

  #signature(before: ts.Signature, after: ts.Signature, arriving: Flow, path: string): string[] {
    // A function inside a definition is the user's own.
    const flow = arriving === 'open' ? 'taken' : arriving;
    const [[least, most], [leastNow, mostNow]] = [arityOf(before), arityOf(after)];
    if (mostNow < most) return [`${path} has lost a parameter`];
    if (flow === 'given' && leastNow > least) return [`${path} needs more arguments`];
    if (before.typeParameters && !after.typeParameters) return [`${path} is no longer generic`];
    const breaks = before.parameters.flatMap(({ name, valueDeclaration }, i) => {
      if (mentionsTypeParameter(before, valueDeclaration)) return [];
      if (!before.typeParameters && mentionsTypeParameter(after, after.parameters[i]?.valueDeclaration)) return [];
      const [was, is] = [before.getTypeParameterAtPosition(i), after.getTypeParameterAtPosition(i)];
      return this.compare(was, is, reverse(flow), `${path}(${name.startsWith('__') ? 'options' : name})`);
    });
    const [was, is] = [before.getReturnType(), after.getReturnType()];
    const unread = (flow === 'given' ? was : is).flags & ts.TypeFlags.Void;
    const generic = before.typeParameters ? before : after;
    if (unread || mentionsTypeParameter(generic, generic.getDeclaration().type)) return breaks;
    return [...breaks, ...this.compare(was, is, flow, `${path}()`)];
  }
}
