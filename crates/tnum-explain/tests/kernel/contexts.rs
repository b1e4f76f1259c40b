//! The program types and layouts against the kernel's header and libbpf's names for sections.

use std::io::Write;
use std::process::{Command, Stdio};

use tnum_model::contexts::{self, Field, Layout, ProgramType};

use crate::source::{self, between, words};

/// Has the C compiler check some claims about the kernel's header, and gives its complaints.
fn complaints(claims: &[String]) -> String {
    let mut compiler = Command::new("cc")
        .args([
            "-fsyntax-only",
            "-w",
            "-xc",
            "-",
            "-include",
            "stddef.h",
            "-include",
        ])
        .arg(source::path("include/uapi/linux/bpf.h"))
        .stdin(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let text: String = (claims.iter())
        .map(|claim| format!("_Static_assert({claim}, \"{claim}\");\n"))
        .collect();
    (compiler.stdin.take().unwrap().write_all(text.as_bytes())).unwrap();
    let output = compiler.wait_with_output().unwrap();
    assert_eq!(output.status.success(), output.stderr.is_empty());
    String::from_utf8(output.stderr).unwrap()
}

fn claim(layout: &Layout, field: &Field) -> String {
    let (
        structure,
        Field {
            name, offset, size, ..
        },
    ) = (layout.name, field);
    let size = match *name {
        // These take in the padding or the array elements that follow.
        "dst_port" | "args[1]" => None,
        "remote_port" if structure == "bpf_sk_lookup" => None,
        _ => Some(format!(
            " && sizeof ((struct {structure} *)0)->{name} == {size}"
        )),
    };
    let size = size.unwrap_or_default();
    format!("offsetof(struct {structure}, {name}) == {offset}{size}")
}

#[test]
#[ignore = "needs the source of Linux 6.12"]
fn layouts_are_the_headers() {
    let header = source::read("include/uapi/linux/bpf.h");
    let views = [
        &contexts::TCP_SOCKET,
        &contexts::XDP_SOCKET,
        &contexts::FLOW_KEYS,
    ];
    let sections = ["xdp/devmap", "cgroup/sendmsg4", "cgroup/sendmsg6"];
    let special = sections.map(|name| ProgramType::of_section(name)?.context_in(name));
    let layouts = ProgramType::all().map(ProgramType::context).chain(special);
    let layouts = layouts.flatten().chain(views);
    let mut claims = Vec::new();
    for layout in layouts.filter(|layout| header.contains(&format!("struct {} {{", layout.name))) {
        claims.push(format!("sizeof(struct {}) == {}", layout.name, layout.size));
        let fields = layout.fields().filter(|field| field.name != "bytes");
        claims.extend(fields.map(|field| claim(layout, field)));
    }
    for program_type in ProgramType::all() {
        let name = program_type.name().to_uppercase();
        claims.push(format!("BPF_PROG_TYPE_{name} == {}", program_type as u32));
    }
    claims.push(format!(
        "__MAX_BPF_PROG_TYPE == {}",
        ProgramType::all().count() + 1
    ));
    assert!(claims.len() > 400, "only {} claims", claims.len());
    assert_eq!(complaints(&claims), "");
}

#[test]
#[ignore = "needs the source of Linux 6.12"]
fn a_planted_fault_is_found() {
    let layout = ProgramType::Xdp.context().unwrap();
    let field = *layout.field_at(4, 4).unwrap();
    for planted in [Field { offset: 8, ..field }, Field { size: 8, ..field }] {
        assert!(complaints(&[claim(layout, &planted)]).contains("data_end"));
    }
}

#[test]
#[ignore = "needs the source of Linux 6.12"]
fn sections_are_libbpfs() {
    let libbpf = source::read("tools/lib/bpf/libbpf.c");
    let rows = between(&libbpf, "\tSEC_DEF(\"", ")");
    assert!(rows.len() > 90);
    for row in rows {
        let (section, rest) = row.split_once('"').unwrap();
        let expected = words(rest).next().unwrap().to_lowercase();
        // A plus sign means that a slash and a target may follow.
        for section in [section.replace('+', ""), section.replace('+', "/tcp_close")] {
            let found = ProgramType::of_section(&section).map(ProgramType::name);
            assert_eq!(found, Some(&*expected), "{section}");
        }
    }
}

#[test]
fn other_sections_have_no_type() {
    for section in ["tcp_events", "2/7", ".text", "cgroup", "cgroup/sockets", ""] {
        assert_eq!(ProgramType::of_section(section), None, "{section}");
    }
}

#[test]
fn some_fields_need_their_attach_point() {
    for (with, without, offset) in [
        ("xdp.frags/devmap", "xdp", 20),
        ("cgroup/sendmsg4", "cgroup/connect4", 40),
        ("cgroup/sendmsg6", "cgroup/sendmsg4", 44),
    ] {
        let load = |name| {
            ProgramType::of_section(name)?
                .context_in(name)?
                .load(offset, 4)
        };
        assert!(load(with).is_some() && load(without).is_none(), "{with}");
    }
}

#[test]
fn a_part_of_a_field_has_its_own_range() {
    use contexts::Holds::{Number, PacketStart};
    let context = ProgramType::SchedCls.context().unwrap();
    let (protocol, cb, data) = (16, 48, 76);
    assert_eq!(context.load(protocol, 4), Some(Number { max: 0xffff }));
    assert_eq!(context.load(protocol + 1, 1), Some(Number { max: 0xff }));
    assert_eq!(context.load(protocol + 2, 2), Some(Number { max: 0xffff }));
    let remote_port = 132;
    assert_eq!(
        ProgramType::SkSkb.context().unwrap().load(remote_port, 2),
        None
    );
    assert_eq!(context.load(cb + 8, 8), Some(Number { max: u64::MAX }));
    assert_eq!(context.load(data, 4), Some(PacketStart));
    for (offset, size) in [
        (data, 2),
        (cb + 16, 8),
        (cb + 1, 2),
        (-4, 4),
        (192, 1),
        (0, 0),
    ] {
        assert_eq!(context.load(offset, size), None, "{size} at {offset}");
    }
    assert!(context.may_store(cb, 4) && !context.may_store(data, 4));
    assert_eq!(
        ProgramType::SocketFilter.context().unwrap().load(data, 4),
        None
    );
}
