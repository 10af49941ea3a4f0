import { isZip } from './3mf/package.js';
import { FORMAT_NAME } from './lossless/index.js';
import { meshParsers } from './mesh-files.js';
import { FileError, requireReadableSize } from './mesh.js';
import { EMPTY_MODEL } from './obj.js';
import { OFF_KEYWORD } from './off.js';
import { fitsBinaryStl, isBinaryStl, isWholeBinaryStl } from './stl.js';
import { decodeText, LineReader } from './text.js';

export type ReadableFormat = keyof typeof meshParsers | 'solid' | 'step';

/** Formats that are not read: what each is called, its extensions, and how its content begins where that tells. */
const OTHER_FORMATS: readonly (readonly [name: string, extensions: string, start?: RegExp])[] = [
  ['a glTF file', 'glb gltf', /^glTF|^\s*\{[^]*"asset"\s*:/],
  ['an FBX file', 'fbx', /^Kaydara FBX|^; FBX/],
  ['a COLLADA file', 'dae', /<COLLADA/],
  ['an AMF file', 'amf', /<amf[\s>]/],
  ['an X3D or VRML file', 'x3d wrl vrml', /<X3D|^#VRML|^#X3D/],
  ['a USD file', 'usd usda usdc usdz', /^#usda|^PXR-USDC/],
  ['a VTK file', 'vtk vtp vtu', /^# vtk DataFile|<VTKFile/],
  ['a Blender file', 'blend', /^BLENDER/],
  ['a 3D Studio file', '3ds max'],
  ['a Rhino file', '3dm', /^3D Geometry File Format/],
  ['a SketchUp file', 'skp'],
  ['an IGES file', 'igs iges', /^.{72}S[ 0]{6}1\s/],
  ['an Open CASCADE B-rep', 'brep', /^\s*(DBRep_DrawableShape|CASCADE Topology)/],
  ['a Parasolid file', 'x_t x_b', /^\*\*ABCDEFGHIJKLMNOPQRSTUVWXYZ/],
  ['an ACIS file', 'sat sab'],
  ["a CAD program's own file", 'sldprt sldasm ipt iam catpart catproduct prt f3d fcstd'],
  ['a DXF or DWG drawing', 'dxf dwg', /^\s*0\s+SECTION|^AC10\d\d/],
  ['an SVG drawing', 'svg', /<svg[\s>]/],
  ['G-code', 'gcode bgcode', /^GCDE/],
  ['a web page', 'html htm', /^\s*<(!doctype html|html)/i],
  ['a pointer to a file in Git LFS', '', /^version \S+git-lfs/],
  ['a compressed archive', 'gz tgz bz2 xz 7z rar', /^.\u2039|^7z\u00bc|^Rar!|^\u00fd7zXZ/],
  ['an image or a PDF', 'png jpg jpeg pdf', /^.PNG\r|^\u00ff\u00d8\u00ff|^%PDF/],
];

const extensionOf = (file: string): string => /\.([^./\\]+)$/.exec(file)?.[1].toLowerCase() ?? '';

/** What a file is, going by its name alone, if that is a known format which is not read. */
export function unreadFormatNamed(file: string): string | undefined {
  const extension = extensionOf(file);
  return OTHER_FORMATS.find(([, extensions]) => extension !== '' && extensions.split(' ').includes(extension))?.[0];
}

export const notRead = (format: string): string =>
  `is ${format}, which is not read: give STL, OBJ, OFF, PLY, 3MF or STEP`;

/**
 * A signature at the start of the content decides, then the extension, and then what the content looks like.
 * @throws FileError that names a format which is not read
 */
export function readableFormatOf(bytes: Uint8Array, file: string): ReadableFormat {
  requireReadableSize(bytes, file);
  const extension = extensionOf(file);
  const isKnown = Object.hasOwn(meshParsers, extension) || extension === 'solid';
  // The header of a binary STL may hold anything.
  if (isWholeBinaryStl(bytes) && extension !== 'solid') return 'stl';
  const start = decodeText(bytes.subarray(0, 65536));
  if (/^\s*ISO-10303-21/i.test(start)) return 'step';
  if (/^\s*ply[ \t]*[\r\n]/i.test(start)) return 'ply';
  const other =
    OTHER_FORMATS.find(([, , signature]) => signature?.test(start.slice(0, 1000)))?.[0] ?? unreadFormatNamed(file);
  if (other) throw new FileError(file, undefined, notRead(other));
  if (isZip(bytes)) return '3mf';
  if (isKnown) return extension as ReadableFormat;
  if (/^(step|stp|p21)$/.test(extension)) return 'step';
  if (isBinaryStl(bytes) && fitsBinaryStl(bytes)) return 'stl';
  if (start.slice(0, 200).includes(`"${FORMAT_NAME}"`)) return 'solid';
  const [word = ''] = new LineReader(start, file).next() ?? [];
  if (word.toLowerCase() === 'solid') return 'stl';
  if (word.toLowerCase() === 'ply') return 'ply';
  if (OFF_KEYWORD.test(word)) return 'off';
  if (/^[ \t]*v\s/im.test(start) || start.trim() === EMPTY_MODEL) return 'obj';
  throw new FileError(file, undefined, 'is not an STL, OBJ, OFF, PLY, 3MF or STEP file, nor a saved solid');
}
