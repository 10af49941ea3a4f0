import type { Drawing } from '../lib/types.js';
import { CURVE_COLOUR } from '../lib/palette.js';
import type { Layer, Mark } from './scene.js';

const INPUTS = ['#3d9fdc', '#e69f00', '#2fb890', '#a98fe0', '#c9bd35', '#8b97a8'];

const FINDINGS = ['#c837ab', '#0a9e78', '#e69f00'];

export const MARK_COLOURS: Record<Mark['kind'], string> = {
  witness: '#e8491d',
  'open edge': '#e8491d',
  crossing: '#c837ab',
  'small loop': CURVE_COLOUR,
};

export function coloured({ layers }: Drawing): Layer[] {
  let [inputs, findings] = [0, 0];
  return layers.map((layer) => {
    const colours = {
      input: INPUTS[inputs % INPUTS.length],
      result: layer.mesh ? '#b9c8dc' : CURVE_COLOUR,
      aside: '#8b97a8',
      mark: FINDINGS[findings % FINDINGS.length],
    };
    if (layer.role === 'input') inputs++;
    if (layer.role === 'mark') findings++;
    return { ...layer, colour: colours[layer.role] };
  });
}
