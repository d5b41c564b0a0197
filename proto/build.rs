fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=amcr.proto");
    // protox parses in Rust, so the build needs no `protoc`.
    #[cfg(feature = "grpc")]
    tonic_prost_build::configure()
        .bytes(".amcr.v1.Frame.data")
        .compile_fds(protox::compile(["amcr.proto"], ["."])?)?;
    Ok(())
}
