import type { Board } from '../../board';
import { toPicoseconds } from '../../board/inputs';
import { boardText } from '../../formats/board-file/write';
import type { Step } from '../../formats/scenario/steps';
import { writeScenario } from '../../formats/scenario/write';
import { DIAGNOSTIC_CODES, type DiagnosticCode, FIRST_RELEASE_CODES } from '../../kernel';
import type { OpenBoard } from '../../simulation/open-board';
import { actionsOf, type Line, lineOf } from './actions';
import type { Recording } from './protocol';
import { stepsOf } from './steps';
import { type Printed, Transcript } from './transcript';

/** A port's output up to the board's moment, without the console's own echo. */
function printedOn({ board, terminals }: OpenBoard, port: Line): { printed: Printed[]; dropped: number } {
  const { bytes, times, dropped } = terminals.shown(port);
  const echoes = new Map<number, number>();
  const typed = port === 'semihosting' ? board.inputs.entries : [];
  for (const { picoseconds, input } of typed) {
    const nanoseconds = Math.round(Number(picoseconds) / 1000);
    if (input.kind === 'console')
      echoes.set(nanoseconds, (echoes.get(nanoseconds) ?? 0) + (input.bytes?.length ?? 0));
  }
  const printed: Printed[] = [];
  bytes.forEach((byte, index) => {
    const picoseconds = toPicoseconds(times[index]);
    const nanoseconds = Math.round(Number(picoseconds) / 1000);
    const left = echoes.get(nanoseconds) ?? 0;
    if (left > 0) echoes.set(nanoseconds, left - 1);
    else printed.push({ picoseconds, byte });
  });
  return { printed, dropped };
}

/** In the order in which they first did. */
function uartsThatSent({ terminals }: OpenBoard): number[] {
  const starts = terminals
    .list()
    .flatMap(({ port }) =>
      typeof port === 'number' ? [{ port, start: terminals.shown(port).times.at(0) }] : [],
    )
    .filter(({ start }) => start !== undefined);
  return starts.sort((a, b) => Number(a.start) - Number(b.start)).map(({ port }) => port);
}

/** Forbids each diagnostic that the run has not raised. */
function forbidOthers(board: Board): Step {
  const raised = new Set(board.diagnostics.map(({ code }) => code));
  const unraised = DIAGNOSTIC_CODES.filter((code) => !raised.has(code));
  // Naming these would turn their options on.
  const named = unraised.filter(
    (code) => code !== 'uninitialized-read' && (code !== 'needs-debugger' || board.standAlone),
  );
  const first = new Set<DiagnosticCode>(FIRST_RELEASE_CODES);
  const short = FIRST_RELEASE_CODES.every((code) => !raised.has(code));
  return {
    kind: 'forbid-diagnostic',
    code: short ? ['any', ...named.filter((code) => !first.has(code))] : named,
  };
}

/** All that has been done to a board, from its making to its present moment, as a scenario. */
export function record(open: OpenBoard): Recording {
  const { board } = open;
  const { inputs, exitStatus } = board;
  if (inputs.dropped > 0)
    throw new Error('The inputs since the start are too many. Open the firmware again.');
  const typedAt = inputs.entries.map(({ input }) => lineOf(input)).find((line) => line !== undefined);
  const senders = uartsThatSent(open);
  const uart = typeof typedAt === 'number' ? typedAt : senders.at(0);
  const { actions, wiring, omissions } = actionsOf(board.origin.wiring, inputs.entries, typedAt);

  const outputs = [...(uart === undefined ? [] : [uart]), 'semihosting' as const].map((port) =>
    printedOn(open, port),
  );
  if (outputs.some(({ dropped }) => dropped > 0))
    omissions.push('The earliest output is no longer kept, so no step waits for it.');
  if (senders.some((sender) => sender !== uart))
    omissions.push(`No step waits for the output of other UARTs than UART${uart}.`);
  const transcript = new Transcript(
    outputs.flatMap(({ printed }) => printed).sort((a, b) => Number(a.picoseconds - b.picoseconds)),
  );

  const firmware = open.setup.name.replace(/[^\p{L}\p{N}._-]+/gu, '-').replace(/^[.-]+/, '') || 'firmware';
  const stem = firmware.replace(/\.[^.]*$/, '');
  const boardFile = wiring.devices.length > 0 ? `${stem}.board.yaml` : undefined;
  const files = new Map([[firmware, open.firmware]]);
  if (boardFile) files.set(boardFile, new TextEncoder().encode(boardText(wiring, 'yaml')));

  const last: Step[] = exitStatus === null ? [] : [{ kind: 'expect-exit', status: exitStatus }];
  const draft = (exact: boolean): string =>
    writeScenario({
      firmware,
      part: board.part.name,
      crystal: board.crystalHz ?? board.origin.crystal,
      board: boardFile,
      uart,
      'stand-alone': board.standAlone || undefined,
      steps: [forbidOthers(board), ...stepsOf(actions, transcript, board.picoseconds, exact), ...last],
    });
  return { name: `${stem}.scenario.yaml`, drafts: [draft(false), draft(true)], files, omissions };
}
