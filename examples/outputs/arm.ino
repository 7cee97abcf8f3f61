// An Arduino sketch that obeys robot-arm.strd, with servos on pins 9, 10 and 11.
#include <Servo.h>

Servo base, elbow, claw;

void setup() {
  Serial.begin(115200);
  base.attach(9);
  elbow.attach(10);
  claw.attach(11);
}

void loop() {
  String line = Serial.readStringUntil('\n');
  int first, second;
  if (sscanf(line.c_str(), "move(base:%d,elbow:%d)", &first, &second) == 2) {
    base.write(first);
    elbow.write(second);
  } else if (sscanf(line.c_str(), "grip(closed:%d)", &first) == 1) {
    claw.write(first ? 10 : 80);
  }
}
