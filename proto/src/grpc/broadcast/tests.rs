use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::sync::Arc;

use amcr_common::packed::Stored;
use amcr_common::{Broadcast, Entry, Input, Prepared};
use ndarray::Array2;

use super::*;
use crate::ProtocolError;

fn responses(count: usize, samples: usize) -> Array2<f64> {
    Array2::from_shape_fn((count, samples), |(j, i)| ((i * (j + 2)) as f64).sin())
}

fn publish(input: &Input, previous: Option<&Arc<Publication>>) -> Arc<Publication> {
    let data = Arc::clone(Prepared::of(input).unwrap().data());
    let beta = vec![vec![Entry { index: 2, value: 0.5 }]; data.q()];
    Publication::new(&Broadcast::checked(data, beta).unwrap(), previous)
}

fn dense(samples: usize, q: usize) -> Arc<Publication> {
    publish(&Input::new(responses(3, samples).view(), responses(q, samples).view()), None)
}

fn get(sent: &Publication, chunk: Chunk) -> Verified {
    chunk.verify(sent.fetch(&chunk.digest).unwrap().into()).unwrap()
}

/// Checks that it arrives exactly. Returns how many bytes of the data were asked for.
fn receive(sent: &Publication, held: &mut HeldStore) -> usize {
    let id = sent.id();
    let manifest = get(sent, Chunk::of_manifest(id.data));
    let mut receiver = DataReceiver::new(id.data, &manifest, held).unwrap();
    let wanted: Vec<_> = receiver.wanted().collect();
    wanted.iter().for_each(|&chunk| receiver.push(get(sent, chunk)).unwrap());
    let data = receiver.finish().unwrap();
    let beta = get(sent, Chunk::of_beta(id.beta, &data));
    assert_eq!(Publication::new(&decode_beta(data, &beta).unwrap(), None).id(), id);
    wanted.iter().map(|chunk| chunk.most_bytes).sum()
}

#[test]
fn data_arrives_exactly_whether_a_chunk_holds_many_variables_or_one() {
    for (samples, q) in [(101, 3000), (200_000, 2)] {
        let sent = dense(samples, q);
        assert!(sent.chunks().count() > 5);
        receive(&sent, &mut HeldStore::default());
    }
}

#[test]
fn genotypes_travel_packed_and_only_once_for_all_subsets_of_the_samples() {
    let (n, p) = (2048, 2100);
    let call =
        |(j, i): (usize, usize)| (((i + 1) * (j + 3)) as f64).sin().mul_add(1.4, 1.0).round();
    let x = Stored::Dense(Array2::from_shape_fn((p, n), call)).packed_if_smaller();
    let (y, held) = (responses(2, n), &mut HeldStore::default());
    let input = Input::of_stored(x.view(), y.view());
    let whole = publish(&input, None);
    assert!((n * p / 4..n * p / 3).contains(&receive(&whole, held)));

    receive(&dense(20, 4), held);
    let half = publish(&input.of_samples(&(0..n).step_by(2).collect::<Vec<_>>()), Some(&whole));
    assert!(receive(&half, held) < n * p / 40);
}

#[test]
fn chunks_that_are_damaged_or_do_not_make_the_data_are_refused() {
    let sent = dense(20, 4);
    for chunk in sent.chunks() {
        let whole = sent.fetch(&chunk.digest).unwrap().to_vec();
        let mut flipped = whole.clone();
        flipped[0] ^= 1;
        for bytes in [flipped, whole[1..].to_vec(), whole.repeat(2)] {
            assert_eq!(chunk.verify(bytes).err(), Some(ProtocolError::Digest));
        }
    }
    let (id, held) = (sent.id().data, &mut HeldStore::default());
    let manifest = get(&sent, Chunk::of_manifest(id));
    assert!(DataReceiver::new(id, &manifest, held).unwrap().finish().is_err());
    let mut receiver = DataReceiver::new(crate::DataId { q: 5, ..id }, &manifest, held).unwrap();
    for chunk in receiver.wanted().collect::<Vec<_>>() {
        receiver.push(get(&sent, chunk)).unwrap();
    }
    assert!(receiver.finish().is_err());
}

#[test]
fn a_shared_folder_holds_the_current_chunks_privately_and_a_damaged_one_is_not_used() {
    let folder = tempfile::tempdir().unwrap();
    let files = || fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path());
    let (mut writer, mut bytes) = (FolderWriter::new(folder.path()).unwrap(), 0);
    writer.hold(&dense(30, 5), &mut 0).unwrap();
    let sent = dense(20, 4);
    writer.hold(&sent, &mut bytes).unwrap();
    let once = bytes;
    writer.hold(&sent, &mut bytes).unwrap();
    assert_eq!((files().count(), bytes), (sent.chunks().count(), once));
    assert!(sent.chunks().all(|chunk| read_shared(folder.path(), chunk).is_ok()));

    for file in files() {
        assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o077, 0);
        let mut content = fs::read(&file).unwrap();
        content[0] ^= 1;
        fs::write(file, content).unwrap();
    }
    assert!(sent.chunks().all(|chunk| read_shared(folder.path(), chunk).is_err()));
    drop(writer);
    assert_eq!(files().count(), 0);
}
