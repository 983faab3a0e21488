/** A recursive-descent parser for the tensor language and for plain formulas. */
import type { Symmetry } from '../field.js';
import { EquationError, type Source } from './source.js';
import type { Index, Reference, Statement, Term } from './syntax.js';

const MAX_NESTING = 64;
const MAX_FACTORS = 100;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y;
const TENSOR_NAME = /\p{L}[\p{L}\p{M}\p{N}]*/uy;
const FORMULA_NAME = /[\p{L}_][\p{L}\p{M}\p{N}_]*(?:\[\d+\])?/uy;
const INDEX_GROUP = /[\p{L}\d]+|\(\p{L}+\)|\[\p{L}+\]/uy;
const BLANK = /(?:[^\S\n]|#.*)*/y;
const BLANK_LINES = /(?:\s|#.*)*/y;
const KEYWORD =
  /(axial fields|complex fields|fields|metric|derivative|export|constraint)[^\S\n]+(?=\p{L})/uy;

/**
 * In a `formula` names may hold underscores and `^` is a power; in the `tensor` dialect both
 * introduce indices.
 */
export type Dialect = 'tensor' | 'formula';

class Parser {
  private at = 0;
  private nesting = 0;
  private brackets = 0;

  constructor(
    private readonly source: Source,
    private readonly dialect: Dialect,
  ) {}

  statements(): Statement[] {
    const statements: Statement[] = [];
    while (!this.atEnd()) {
      statements.push(this.statement());
      this.match(BLANK);
      if (!this.match(/[\n;]|$/y)) this.unexpected('the end of the line');
    }
    return statements;
  }

  wholeTerm(): Term {
    const term = this.sum();
    if (!this.atEnd()) this.unexpected('an operator');
    return term;
  }

  private statement(): Statement {
    const keyword = this.match(KEYWORD)?.trim();
    if (keyword?.endsWith('fields')) {
      const fields = [this.reference()];
      while (this.accept(',')) fields.push(this.reference());
      return {
        kind: 'fields',
        fields,
        axial: keyword === 'axial fields',
        complex: keyword === 'complex fields',
      };
    }
    if (keyword === 'metric') return { kind: 'metric', metric: this.reference() };
    if (keyword === 'derivative') {
      const { name } = this.reference();
      this.expect('of');
      return { kind: 'derivative', name, metric: this.reference() };
    }
    const head = this.reference();
    if (!keyword && head.indices.length === 0 && this.match(/\(/y)) {
      const target = this.reference();
      this.expect(')');
      this.expect('=');
      return { kind: 'equation', operator: head.name, target, value: this.sum() };
    }
    this.expect('=');
    return { kind: 'definition', modifier: keyword, target: head, value: this.sum() };
  }

  private sum(): Term {
    this.match(BLANK_LINES);
    const at = this.at;
    const terms = [{ sign: this.sign() ?? 1, term: this.product() }];
    for (let sign = this.sign(); sign; sign = this.sign()) {
      terms.push({ sign, term: this.product() });
    }
    return terms.length === 1 && terms[0].sign === 1 ? terms[0].term : { kind: 'sum', at, terms };
  }

  private sign(): 1 | -1 | undefined {
    if (this.accept('+')) return 1;
    return this.accept('-') || this.accept('−') ? -1 : undefined;
  }

  private product(): Term {
    const factors = [{ divides: false, term: this.power() }];
    for (;;) {
      const divides = this.accept('/');
      if (divides || this.accept('*')) factors.push({ divides, term: this.signedPower() });
      else if (this.factorFollows()) factors.push({ divides, term: this.power() });
      else break;
    }
    const [{ term: first }] = factors;
    if (factors.length > MAX_FACTORS) this.fail(`more than ${MAX_FACTORS} factors`, first.at);
    return factors.length === 1 ? first : { kind: 'product', at: first.at, factors };
  }

  /** Juxtaposition multiplies, but outside brackets not across a line break, and never `1 000`. */
  private factorFollows(): boolean {
    this.match(this.brackets > 0 ? BLANK_LINES : BLANK);
    return /^[\p{L}(]/u.test(this.source.text.slice(this.at, this.at + 2));
  }

  private signedPower(): Term {
    const at = this.at;
    const sign = this.sign() ?? 1;
    const term = this.power();
    return sign === 1 ? term : { kind: 'sum', at, terms: [{ sign, term }] };
  }

  private power(): Term {
    if (++this.nesting > MAX_NESTING) this.fail(`nested more than ${MAX_NESTING} deep`);
    const base = this.atom();
    const raised = this.accept('**') || (this.dialect === 'formula' && this.accept('^'));
    const term: Term = raised
      ? { kind: 'power', at: base.at, base, exponent: this.signedPower() }
      : base;
    this.nesting--;
    return term;
  }

  private atom(): Term {
    this.match(BLANK_LINES);
    const at = this.at;
    const number = this.match(NUMBER);
    if (number) return { kind: 'number', at, value: Number(number) };
    if (this.match(/\(/y)) {
      const [inner, extra] = this.bracketed();
      if (extra) this.fail('a comma belongs only between the arguments of a function', extra.at);
      return inner;
    }
    const reference = this.reference('a number, a name or a bracket');
    if (!this.match(/\(/y)) return reference;
    const { name, indices: before } = reference;
    const args = this.bracketed();
    return { kind: 'application', at, name, before, args, after: this.indices().indices };
  }

  private bracketed(): Term[] {
    this.brackets++;
    const terms = [this.sum()];
    while (this.accept(',')) terms.push(this.sum());
    this.expect(')');
    this.brackets--;
    return terms;
  }

  private reference(wanted = 'a name'): Reference {
    this.match(BLANK_LINES);
    const at = this.at;
    const name = this.match(this.dialect === 'tensor' ? TENSOR_NAME : FORMULA_NAME);
    return { kind: 'reference', at, name: name ?? this.unexpected(wanted), ...this.indices() };
  }

  private indices(): { indices: Index[]; symmetries: Symmetry[] } {
    const indices: Index[] = [];
    const symmetries: Symmetry[] = [];
    if (this.dialect === 'formula') return { indices, symmetries };
    for (let marker = this.match(/[_^]/y); marker; marker = this.match(/[_^]/y)) {
      const up = marker === '^';
      if (up && /[\d-]/.test(this.source.text[this.at] ?? '')) {
        this.fail('^ raises an index; write ** for a power', this.at - 1);
      }
      const group = this.match(INDEX_GROUP) ?? this.unexpected('an index');
      const labels = [...group.replace(/[()[\]]/g, '')];
      if (/^[([]/.test(group)) {
        const positions = labels.map((_, n) => indices.length + n);
        symmetries.push({ positions, sign: group[0] === '(' ? 1 : -1 });
      }
      indices.push(...labels.map((label) => ({ label, up })));
    }
    return { indices, symmetries };
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const text = pattern.exec(this.source.text)?.[0];
    if (text === undefined) return undefined;
    this.at += text.length;
    return text || ' ';
  }

  /** Consumes `token` if it comes next, on this line or a later one. */
  private accept(token: string): boolean {
    const start = this.at;
    this.match(BLANK_LINES);
    const found = this.source.text.startsWith(token, this.at);
    this.at = found ? this.at + token.length : start;
    return found;
  }

  private expect(token: string): void {
    if (!this.accept(token)) this.unexpected(`"${token}"`);
  }

  private atEnd(): boolean {
    this.match(BLANK_LINES);
    return this.at === this.source.text.length;
  }

  private unexpected(wanted: string): never {
    this.match(BLANK);
    const [next] = this.source.text.slice(this.at, this.at + 2);
    const found = next === undefined || next === '\n' ? 'the line ends' : `found "${next}"`;
    return this.fail(`expected ${wanted}, but ${found}`);
  }

  private fail(reason: string, at = this.at): never {
    throw new EquationError(reason, this.source, at);
  }
}

export const parseStatements = (source: Source): Statement[] =>
  new Parser(source, 'tensor').statements();

export const parseTerm = (source: Source, dialect: Dialect): Term =>
  new Parser(source, dialect).wholeTerm();
