/* Night bus
   @by the strd project */
setcpm(112 / 4)
samples('github:nobody/nothing')

const key = "D:minor"
const scale = 'D minor' // hides a function's name
const cutoff = slider(900, 200, 4000)
const wobble = (rate, depth = 600) => x => x.lpf(sine.range(300, 300 + depth).fast(rate))

register('pump', (amount, pat) => pat.gain(saw.range(1 - amount, 1).fast(4)))

const parts = {
  verse: n("0 [2 4] <3 5> ~").scale(key), // quiet
  chorus: n(`<[0 2 4 7]
             [5 4 2 ~]>*2`).scale(scale),
}

// the band
drums: stack(
  s("bd*4").bank('RolandTR909'), // four to the floor
  s("~ cp").room(.3),
  // s("rim(3,8)"),
  s("hh*8").gain("[.4 .8]*4").sometimesBy(.2, x => x.speed(2).ply(2)),
  mouseX.segment(4).s("tick"),
)._punchcard()

lead: "<verse@4 chorus@4>".pickRestart(parts)
  .s("sawtooth") // brighter in the chorus
  .lpf(cutoff)
  .lfo({ rate: 4 })
  .off(1/8, add(note(12)))
  .pump(.6)

_pad: chord("<Dm Bb F C>").voicing().apply(wobble(2)).color('cyan')
$: stack(...[0, 7, 12].map((step, i) => note(38 + step).late(i / 16))).s("sine").add(12)

for (const x of [1, 2]) console.log(x)
s("never heard")
