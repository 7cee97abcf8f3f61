//! The course and the examples are built into the program, and Cargo cannot see that by itself.

fn main() {
    println!("cargo::rerun-if-changed=course");
    println!("cargo::rerun-if-changed=examples");
}
