// What every panel may use. Nothing here knows of the board.
import './base.css';
import './banner.css';
import './coloured.css';
import './dialog.css';
import './fields.css';
import './tool-panel.css';

export * from './Banner';
export * from './buttons';
export * from './canvas';
export * from './commands';
export * from './Dialog';
export * from './embedding';
export * from './fields';
export * from './format';
export * from './Icon';
export * from './light';
export * from './preferences';
export * from './problem';
export * from './save-file';
export * from './Tabs';
export * from './theme';
export * from './use-answer';
