export { disassemble } from './disassemble';
