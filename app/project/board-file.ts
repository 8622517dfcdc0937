import { emulator } from '../emulator';
import { deviceEditor } from '../emulator/device-editor';
import { showProblem } from '../ui';
import { attemptChange } from './changes';

export async function openBoardFile(file: File): Promise<void> {
  let remarks: string[] = [];
  await attemptChange(`Cannot open ${file.name}`, async () => {
    remarks = await deviceEditor.openBoardFile(file);
    await emulator.controls.reset();
  });
  if (remarks.length > 0) showProblem(`${file.name} is open, but check it`, remarks.slice(0, 3).join(' '));
}
