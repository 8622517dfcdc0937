const ESCAPE = '\x1b';
const BELL = '\x07';
const CANCELS = '\x18\x1a';
/** Backspace, tab, line feed, vertical tab, form feed, carriage return. */
const LAYOUT_CONTROLS = '\b\t\n\v\f\r';
/** After ESC these open OSC, DCS, SOS, PM and APC strings, which carry clipboard, link and title commands. */
const STRING_OPENERS = ']PX^_';
const MAX_SEQUENCE_LENGTH = 64;

/** Colours, cursor movement, erasing, scrolling and hiding the cursor. None of them draws a reply. */
const ALLOWED = /^(?:\[(?:\d{0,3}[;:])*\d{0,3}[@A-HJ-MPSTXdfmrsu]|\[\?25[hl]|[78DEMc])$/;

/** Lets through text, and those escape sequences that only draw. A sequence may span several calls. */
export class EscapeFilter {
  private state: 'text' | 'sequence' | 'string' = 'text';
  private sequence = '';

  filter(text: string): string {
    let passed = '';
    for (const character of text) passed += this.take(character);
    return passed;
  }

  private take(character: string): string {
    if (character === ESCAPE) {
      this.state = 'sequence';
      this.sequence = '';
      return '';
    }
    if (CANCELS.includes(character)) this.state = 'text';
    if (this.state === 'string') {
      // A line's end also closes it, so that two stray bytes cannot silence the terminal for good.
      if (character === BELL || character === '\n') this.state = 'text';
      return character === '\n' ? character : '';
    }
    if (character < ' ') return LAYOUT_CONTROLS.includes(character) ? character : '';
    if (character >= '\x7f') this.state = 'text';
    if (this.state === 'sequence') return this.extendSequence(character);
    return character >= '\x7f' && character <= '\x9f' ? '' : character;
  }

  private extendSequence(character: string): string {
    if (this.sequence === '' && STRING_OPENERS.includes(character)) {
      this.state = 'string';
      return '';
    }
    if (this.sequence.length < MAX_SEQUENCE_LENGTH) this.sequence += character;
    const firstFinal = this.sequence.startsWith('[') ? '@' : '0';
    if (this.sequence === '[' || character < firstFinal) return '';
    this.state = 'text';
    return ALLOWED.test(this.sequence) ? ESCAPE + this.sequence : '';
  }
}
