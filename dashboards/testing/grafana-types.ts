import { join } from 'node:path';
import ts from 'typescript';
import { packageRoot } from '../../jobs/paths.js';

const fileOf = (module: string) =>
  join(packageRoot, 'node_modules/@grafana/grafana-foundation-sdk/dist', module, 'types.gen.d.ts');

/**
 * Checks JSON against the declarations in Grafana's own SDK. The compiler cannot do it alone, as they use enums, to
 * which no string in a JSON file is assignable.
 */
export class GrafanaTypes {
  private readonly program: ts.Program;
  private readonly checker: ts.TypeChecker;

  constructor(modules: string[]) {
    this.program = ts.createProgram(modules.map(fileOf), {
      strict: true,
      lib: ['lib.es5.d.ts'],
      types: [],
      module: ts.ModuleKind.Preserve,
    });
    this.checker = this.program.getTypeChecker();
  }

  /** Each way in which `value` is not the type `name` of `module`. */
  problems(value: unknown, module: string, name: string): string[] {
    const exports = this.checker.getExportsOfModule(
      this.checker.getSymbolAtLocation(this.program.getSourceFile(fileOf(module))!)!,
    );
    return this.check(
      value,
      this.checker.getDeclaredTypeOfSymbol(exports.find((symbol) => symbol.name === name)!),
      name,
    );
  }

  private check(value: unknown, type: ts.Type, path: string): string[] {
    const { checker } = this;
    const unless = (matches: boolean) =>
      matches ? [] : [`${path}: ${JSON.stringify(value)} is not ${checker.typeToString(type)}`];
    // An import that did not resolve would be `any` too, and would let everything pass.
    if (type.flags & ts.TypeFlags.Any) return unless(type === checker.getAnyType());
    if (type.isUnion()) {
      const options = type.types.filter(({ flags }) => !(flags & ts.TypeFlags.Undefined));
      return options.map((option) => this.check(value, option, path)).sort((a, b) => a.length - b.length)[0];
    }
    if (type.isLiteral()) return unless(type.value === value);
    if (!(type.flags & ts.TypeFlags.Object))
      return unless([typeof value, JSON.stringify(value)].includes(checker.typeToString(type)));
    if (checker.isArrayType(type)) {
      const [item] = checker.getTypeArguments(type as ts.TypeReference);
      return Array.isArray(value)
        ? value.flatMap((each, index) => this.check(each, item, `${path}[${index}]`))
        : unless(false);
    }
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return unless(false);
    // The SDK has no type for a SQL query, and declares queries in general with a marker method alone.
    if (type.symbol?.name === 'Dataquery') return [];
    const missing = type
      .getProperties()
      .filter(({ name, flags }) => !(flags & ts.SymbolFlags.Optional) && !(name in value));
    return [
      ...missing.map(({ name }) => `${path}.${name} is missing`),
      ...Object.entries(value).flatMap(([key, member]) => {
        const property = type.getProperty(key);
        const memberType = property ? checker.getTypeOfSymbol(property) : type.getStringIndexType();
        return memberType ? this.check(member, memberType, `${path}.${key}`) : [`${path}.${key} is unknown`];
      }),
    ];
  }
}
