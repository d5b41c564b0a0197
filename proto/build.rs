fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=amcr.proto");
    println!("cargo::rerun-if-changed=stages.proto");
    // protox parses in Rust, so the build needs no `protoc`.
    let descriptors = protox::compile(["amcr.proto"], ["."])?;
    tonic_prost_build::configure().bytes(".amcr.v1.Frame.data").compile_fds(descriptors)?;
    Ok(())
}
