import { chromium, type Browser, type Locator } from 'playwright-core';
import { findTool } from '../../../jobs/testing/servers.js';

export const BROWSER = ['chromium', 'chromium-browser', 'google-chrome'].find((name) => findTool(name)) ?? 'chromium';

export const launchBrowser = (): Promise<Browser> =>
  chromium.launch({
    executablePath: findTool(BROWSER),
    // WebGL in software, so that no test needs a graphics card.
    args: [
      '--use-angle=swiftshader',
      '--enable-unsafe-swiftshader',
      '--disable-quic',
      '--disable-background-networking',
    ],
  });

/** The shares of a pane's canvas that show a solid's grey-blue faces and the marks' red, and the number of shades of face. */
export function paintOf(pane: Locator): Promise<{ faces: number; marks: number; shades: number }> {
  return pane.locator('canvas').evaluate((canvas: HTMLCanvasElement) => {
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d')!;
    copy.drawImage(canvas, 0, 0);
    const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
    const shades = new Map<number, number>();
    let [faces, marks] = [0, 0];
    for (let at = 0; at < data.length; at += 4) {
      const [red, green, blue, alpha] = data.subarray(at, at + 4);
      if (alpha < 255) continue;
      if (red > 200 && green < 110) marks++;
      if (blue <= red || red < 80) continue;
      faces++;
      shades.set(blue, (shades.get(blue) ?? 0) + 1);
    }
    const pixels = data.length / 4;
    return {
      faces: faces / pixels,
      marks: marks / pixels,
      shades: [...shades.values()].filter((count) => count > pixels / 200).length,
    };
  });
}
