import { type ReactElement, useRef } from 'react';
import type { Picture, ViewOf } from '../../emulator/device-editor';
import type { DrawingProps } from './Controls';
import { useReading } from './readings';

interface GlassProps<View> {
  id: string;
  className: string;
  label(view: View): string;
}

function Glass<View>({ id, className, label }: GlassProps<View>): ReactElement {
  const canvas = useRef<HTMLCanvasElement>(null);
  const painted = useRef<Picture>(null);
  useReading<View>(id, ({ view, picture }) => {
    const target = canvas.current;
    target?.setAttribute('aria-label', label(view));
    if (!target || !picture || picture === painted.current) return;
    painted.current = picture;
    const { width, height, rgba } = picture;
    if (target.width !== width || target.height !== height) Object.assign(target, { width, height });
    target.style.setProperty('--dots', String(width));
    target.getContext('2d')?.putImageData(new ImageData(new Uint8ClampedArray(rgba), width, height), 0, 0);
  });
  return (
    <div className={`breakout ${className}`}>
      <canvas ref={canvas} role="img" aria-label="Display" width={128} height={32} />
    </div>
  );
}

export function Oled({ device }: DrawingProps): ReactElement {
  return (
    <Glass<ViewOf<'ssd1306-i2c'>>
      id={device.id}
      className="oled"
      label={({ on }) => `Display, ${on ? 'on' : 'off'}`}
    />
  );
}

export function CharacterDisplay({ device }: DrawingProps): ReactElement {
  return (
    <Glass<ViewOf<'hd44780'>>
      id={device.id}
      className="lcd"
      label={({ on, lines }) =>
        on ? `Display: ${lines.map((line) => line.trim()).join(' / ')}` : 'Display, off'
      }
    />
  );
}
