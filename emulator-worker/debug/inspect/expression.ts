// Watch expressions: C without assignments and calls. Each part is worked out as it is parsed.
import { BoardError } from '../../board';
import { basicType, type DataType, pointerTo, typeName, VOID } from '../../firmware/dwarf';
import type { Names, Scope } from './names';
import { addressOf, binary, cast } from './operators';
import type { Target } from './target';
import {
  DOUBLE,
  elementOf,
  fromNumber,
  INT,
  LONG_LONG,
  memberOf,
  numberOf,
  sizedInteger,
  throughReference,
  UNSIGNED,
  UNSIGNED_LONG_LONG,
  type Value,
} from './value';

const MAX_EXPRESSION_LENGTH = 1000;
const TOKEN = /\d+(?:\.\d*)?e[-+]?\d+|\d+\.\d*|\d\w*|\$?[a-z_]\w*|'[^']*'|->|::|<<|>>|[<>=!]=|&&|\|\||\S/gi;
/** From the loosest to the tightest. */
const PRECEDENCE = [
  ['||'],
  ['&&'],
  ['|'],
  ['^'],
  ['&'],
  ['==', '!='],
  ['<', '>', '<=', '>='],
  ['<<', '>>'],
  ['+', '-'],
  ['*', '/', '%'],
];
const INTEGER_WORD = /^(signed|unsigned|char|short|int|long)$/;
const QUALIFIER = /^(const|volatile)$/;
const NAME = /^[A-Za-z_]|^'.*'$/;
const BUILT_IN_TYPES = new Map([
  ['void', VOID],
  ['double', DOUBLE],
  ['float', basicType('float', 'float', 4, true)],
]);

function literal(token: string): Value {
  const [, digits, suffix] = /^(0x[\da-f]+|0b[01]+|\d+)([ul]*)$/i.exec(token) ?? [];
  if (digits === undefined || /^0\d*[89]/.test(digits)) {
    if (!/[.e]/i.test(token) || Number.isNaN(Number(token)))
      throw new BoardError(`${token} is not a number.`);
    return fromNumber(DOUBLE, Number(token));
  }
  const number = BigInt(digits.replace(/^0(?=\d)/, '0o'));
  if (number >> 64n) throw new BoardError(`${token} has more than 64 bits.`);
  const unsigned = /u/i.test(suffix);
  if (number >> 32n || /ll/i.test(suffix))
    return fromNumber(unsigned || number >> 63n ? UNSIGNED_LONG_LONG : LONG_LONG, number);
  if (unsigned || number >> 31n === 0n) return fromNumber(unsigned ? UNSIGNED : INT, number);
  return fromNumber(digits.startsWith('0') ? UNSIGNED : LONG_LONG, number);
}

function integerType(words: string[]): DataType {
  const name = words.join(' ');
  const size = words.includes('char') ? 1 : words.includes('short') ? 2 : name.includes('long long') ? 8 : 4;
  return basicType(
    name,
    name === 'char' ? 'char' : 'integer',
    size,
    name !== 'char' && !words.includes('unsigned'),
  );
}

class Evaluation {
  private at = 0;

  constructor(
    private readonly tokens: string[],
    private readonly target: Target,
    private readonly names: Names,
    private readonly scope: Scope,
  ) {}

  whole(): Value {
    const value = this.operation(0);
    if (this.next !== '') throw this.unexpected();
    return value;
  }

  private get next(): string {
    return this.tokens[this.at] ?? '';
  }

  private take(token: string): boolean {
    if (this.next !== token) return false;
    this.at++;
    return true;
  }

  private unexpected(): BoardError {
    return new BoardError(
      this.next === '' ? 'The expression ends too early.' : `"${this.next}" is not expected there.`,
    );
  }

  private expect(token: string): void {
    if (!this.take(token)) throw this.unexpected();
  }

  private name(): string {
    if (!NAME.test(this.next)) throw this.unexpected();
    return this.tokens[this.at++].replace(/^'|'$/g, '');
  }

  private operation(least: number): Value {
    let value = this.unary();
    for (;;) {
      const operator = this.next;
      const level = PRECEDENCE.findIndex((operators) => operators.includes(operator));
      if (level < least) return value;
      this.at++;
      value = binary(this.target, operator, value, this.operation(level + 1));
    }
  }

  private unary(): Value {
    const { target } = this;
    if (this.take('*')) return elementOf(target, this.unary(), 0);
    if (this.take('&')) return addressOf(this.unary());
    if (this.take('-')) return binary(target, '-', fromNumber(INT, 0), this.unary());
    if (this.take('~')) return binary(target, '^', this.unary(), fromNumber(INT, -1));
    if (this.take('!')) return binary(target, '==', this.unary(), fromNumber(INT, 0));
    if (this.take('sizeof')) return fromNumber(UNSIGNED, (this.bracketedType() ?? this.unary().type).size);
    const type = this.bracketedType();
    return type ? cast(target, type, this.unary()) : this.postfix();
  }

  private bracketedType(): DataType | null {
    const start = this.at;
    let type = this.take('(') ? this.typeName() : null;
    if (!type) {
      this.at = start;
      return null;
    }
    while (this.next === '*' || QUALIFIER.test(this.next)) {
      const pointee: DataType = type;
      if (this.tokens[this.at++] === '*') type = pointerTo(() => pointee);
    }
    this.expect(')');
    return type;
  }

  private typeName(): DataType | null {
    while (QUALIFIER.test(this.next)) this.at++;
    const words: string[] = [];
    while (INTEGER_WORD.test(this.next)) words.push(this.tokens[this.at++]);
    if (words.length > 0) return integerType(words);
    if (!NAME.test(this.next)) return null;
    const name = this.name();
    if (/^(struct|union|enum)$/.test(name)) {
      const full = `${name} ${this.name()}`;
      const type = this.target.info.typeNamed(full);
      if (!type) throw new BoardError(`There is no ${full}.`);
      return type;
    }
    const [, unsigned, bits] = /^(u?)int(8|16|32|64)_t$/.exec(name) ?? [];
    if (bits) return sizedInteger(Number(bits) / 8, !unsigned);
    if (this.names.find(name, this.scope)) return null;
    return BUILT_IN_TYPES.get(name) ?? this.target.info.typeNamed(name);
  }

  private postfix(): Value {
    for (let value = this.primary(); ;) {
      value = throughReference(this.target, value);
      if (this.take('[')) {
        value = elementOf(this.target, value, Number(numberOf(this.target, this.operation(0))));
        this.expect(']');
      } else if (this.take('.') || this.take('->')) {
        const owner = value.type.target ? elementOf(this.target, value, 0) : value;
        const name = this.name();
        const member = owner.type.members?.().findLast((candidate) => candidate.name === name);
        if (!member) throw new BoardError(`A value of type ${typeName(owner.type)} has no member ${name}.`);
        value = memberOf(owner, member);
      } else return value;
    }
  }

  private primary(): Value {
    const token = this.next;
    if (this.take('(')) {
      const value = this.operation(0);
      this.expect(')');
      return value;
    }
    if (/^\d/.test(token) && this.take(token)) return literal(token);
    if (/^\$./.test(token) && this.take(token)) {
      const register = this.names.coreRegister(token.slice(1), this.scope);
      if (!register) throw new BoardError(`The core has no register ${token}.`);
      return register;
    }
    if (/^'.'$/.test(token) && this.take(token)) return fromNumber(INT, token.charCodeAt(1));
    const parts = [this.name()];
    while (this.take('::')) parts.push(this.name());
    const inFile = token.startsWith("'") && parts.length > 1;
    const name = parts.slice(Number(inFile)).join('::');
    const value = inFile ? this.names.inFile(parts[0], name, this.scope) : this.names.find(name, this.scope);
    if (!value) throw new BoardError(`Nothing is named ${name} ${inFile ? `in ${parts[0]}` : 'here'}.`);
    return value;
  }
}

export function evaluate(expression: string, target: Target, names: Names, scope: Scope): Value {
  if (expression.length > MAX_EXPRESSION_LENGTH)
    throw new BoardError(`An expression can have at most ${MAX_EXPRESSION_LENGTH} characters.`);
  return new Evaluation(expression.match(TOKEN) ?? [], target, names, scope).whole();
}
