sr = 48000
ksmps = 32
nchnls = 2
0dbfs = 1

; p3 is the length in seconds, p4 the pitch in Hz, and p5 the amplitude.
instr bell
  aFade transeg 0, 0.003, 0, p5, p3, -5, 0
  aTone poscil aFade, p4 + poscil:a(aFade * p4 * 12, p4 * 3.5)
  outs aTone, aTone
endin
