// The font of `FB_TEXT`: printable ASCII, 5 pixels wide. Each digit is one row in base 32, from the top, and its
// highest bit is the leftmost pixel. An eighth row hangs below the line.
const GLYPHS = `
  0 4444404 aaa aavavaa 4fke5u4 op248j3 cik8lid 448 2488842 8422248 04lel4 044v44 00000448 000v 00000cc 11248gg
  ehjlphe 4c4444e eh1248v u11e11u 26aiv22 vgu11he 68guhhe v124888 ehhehhe ehhf12c 0cc0cc 0cc0c48 248g842 00v0v 8421248
  eh12404 ehnlngf ehhvhhh uhhuhhu ehggghe uhhhhhu vgguggv vgguggg ehgnhhf hhhvhhh e44444e 72222ic hikokih ggggggv
  hrllhhh hhpljhh ehhhhhe uhhuggg ehhhlid uhhukih fgge11u v444444 hhhhhhe hhhhha4 hhhllrh hha4ahh hha4444 v1248gv
  e88888e gg84211 e22222e 4ah 0000000v 842 00e1fhf gguhhhu 00fgggf 11fhhhf 00ehvge 698s888 00fhhf1e gguhhhh 40c444e
  206222ic ggikoki c44444e 00qllll 00uhhhh 00ehhhe 00uhhugg 00fhhf11 00mpggg 00fge1u 88s8896 00hhhjd 00hhha4 00hhlla
  00ha4ah 00hhhf1e 00v248v 3448443 4444444 o44244o 008l2`
  .trim()
  .split(/\s+/);

const BOX = 'vhhhhhv';

export const GLYPH_WIDTH = 5;

export function glyphRows(character: string): number[] {
  return [...(GLYPHS[character.charCodeAt(0) - 0x20] ?? BOX)].map((digit) => parseInt(digit, 32));
}
