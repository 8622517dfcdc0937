/** For each pin of the LQFP, from pin 1, its ball on the 144-ball MAPBGA. Five supply pins have none. */
const TABLE = `
D3 D2 D1 E4 E5 F6 E3 E2 E1 F4 F3 F2 F1 G4 G3 E6 F7 H1
H2 G1 G2 H3 J1 J2 K1 K2 L1 L2 M1 M2 H5 G5 G6 H6 K3 J3
M3 L3 L4 M7 M6 L6 - - M4 K5 K4 J4 H4 J5 J6 K6 K7 L7
M8 E7 G7 J7 J8 K8 L8 M9 L9 K9 J9 L10 L11 K10 K11 E8 G8 M12
M11 L12 K12 J12 J11 J10 H12 H11 H10 H9 G12 G11 G10 G9 F12 F11 F10 F9
E12 E11 H7 F5 E10 E9 D12 D11 D10 D9 C12 C11 B12 B11 A12 A11 H8 -
A9 D8 C8 B8 A8 D7 C7 B7 A7 D6 C6 B6 - - A6 D5 C5 B5
A5 D4 C4 B4 A4 A3 A2 M10 F8 A1 C9 B9 B3 B2 B1 C3 C2 C1
`;

export const BALLS: readonly (string | null)[] = TABLE.trim()
  .split(/\s/)
  .map((ball) => (ball === '-' ? null : ball));
