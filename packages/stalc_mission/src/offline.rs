//! GDAL, kept to local files.
//!
//! A raster can name other files (the sources of a VRT, an overview, a coordinate system), and GDAL
//! would fetch those from any server. So its network file systems and its HTTP client are replaced
//! by ones that refuse, and only the drivers of plain raster files stay. This holds for the process.

#![allow(unsafe_code)]

use std::ffi::{CStr, OsString, c_char, c_int, c_void};
use std::path::Path;
use std::sync::Once;

use gdal::errors::GdalError;
use gdal::{Dataset, DatasetOptions, DriverManager, GdalOpenFlags};

#[rustfmt::skip]
const DRIVERS: &[&str] = &[
    "AAIGrid", "AIG", "BMP", "BT", "DTED", "EHdr", "ENVI", "GIF", "GPKG", "GRASSASCIIGrid", "GS7BG",
    "GSAG", "GSBG", "GTiff", "HFA", "JP2OpenJPEG", "JPEG", "MEM", "PNG", "PNM", "SAGA", "SRTMHGT",
    "Terragen", "USGSDEM", "VRT", "XYZ",
];

const LOCAL_FILE_SYSTEMS: [&CStr; 4] = [c"/vsimem/", c"/vsisubfile/", c"/vsizip/", c"/vsigzip/"];

/// Must precede any other use of GDAL.
pub(crate) fn configure_gdal() {
    static DONE: Once = Once::new();
    DONE.call_once(|| {
        // What matters comes back as an error; GDAL would also print it.
        gdal::config::set_error_handler(|_, _, _| ());
        for (key, value) in [
            ("GDAL_CACHEMAX", "64"),
            ("GDAL_VRT_ENABLE_PYTHON", "NO"),
            // It would leave a file of its own beside a gzipped one.
            ("CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO"),
        ] {
            // This fails only for text with a NUL in it.
            let _ = gdal::config::set_config_option(key, value);
        }
        let drivers: Vec<_> = DriverManager::all().collect();
        let unwanted = drivers.iter().filter(|driver| !DRIVERS.contains(&&*driver.short_name()));
        unwanted.for_each(DriverManager::deregister_driver);
        refuse_network();
    });
}

pub(crate) fn open_dataset(path: &Path) -> Result<Dataset, String> {
    configure_gdal();
    // GDAL reads some names as addresses or commands, but never the full path of a real file.
    let path = path.canonicalize().map_err(|cause| format!("cannot be read: {cause}"))?;
    if !path.is_file() {
        return Err("is not a file".into());
    }
    std::fs::File::open(&path).map_err(|cause| format!("cannot be read: {cause}"))?;
    let open_flags = GdalOpenFlags::GDAL_OF_RASTER | GdalOpenFlags::GDAL_OF_VERBOSE_ERROR;
    let mut name = OsString::from(if is_gzipped(&path) { "/vsigzip/" } else { "" });
    name.push(&path);
    Dataset::open_ex(name, DatasetOptions { open_flags, ..Default::default() }).map_err(|error| {
        match gdal_cause(error) {
            cause if cause.contains("not recognized") => {
                "is not a raster that stalc reads, such as \
                GeoTIFF, ASCII grid, HGT, XYZ or VRT; gdal_translate converts others"
                    .to_owned()
            }
            cause => format!("cannot be read as a raster: {cause}"),
        }
    })
}

pub(crate) fn is_gzipped(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

/// GDAL's own words, without the binding's wrapping.
pub(crate) fn gdal_cause(error: GdalError) -> String {
    match error {
        GdalError::CplError { msg, .. } | GdalError::NullPointer { msg, .. } => msg,
        other => other.to_string(),
    }
}

fn refuse_network() {
    // SAFETY: GDAL copies the callbacks, and keeps the prefixes, whose list is never freed. The list
    // ends in a null pointer. Each callback has the signature that GDAL's headers give it.
    unsafe {
        let callbacks = gdal_sys::VSIAllocFilesystemPluginCallbacksStruct();
        (*callbacks).open = Some(refuse_open);
        let mut prefixes = gdal_sys::VSIGetFileSystemsPrefixes();
        while !(*prefixes).is_null() {
            if !LOCAL_FILE_SYSTEMS.contains(&CStr::from_ptr(*prefixes)) {
                gdal_sys::VSIInstallPluginHandler(*prefixes, callbacks);
            }
            prefixes = prefixes.add(1);
        }
        // The one prefix that the list leaves out.
        gdal_sys::VSIInstallPluginHandler(c"/vsicurl?".as_ptr(), callbacks);
        gdal_sys::VSIFreeFilesystemPluginCallbacksStruct(callbacks);
        CPLHTTPSetFetchCallback(refuse_fetch, std::ptr::null_mut());
        gdal_sys::OSRSetPROJEnableNetwork(0);
    }
}

extern "C" fn refuse_open(_: *mut c_void, _: *const c_char, _: *const c_char) -> *mut c_void {
    std::ptr::null_mut()
}

type Opaque = *mut c_void;
type Fetch = extern "C" fn(Opaque, Opaque, Opaque, Opaque, Opaque, Opaque, Opaque) -> Opaque;

unsafe extern "C" {
    /// From `cpl_http.h`, which `gdal_sys` does not cover.
    fn CPLHTTPSetFetchCallback(fetch: Fetch, user_data: Opaque);
}

/// Gives a failed, empty `CPLHTTPResult`; a null pointer would leave the request to GDAL.
extern "C" fn refuse_fetch(
    _: Opaque,
    _: Opaque,
    _: Opaque,
    _: Opaque,
    _: Opaque,
    _: Opaque,
    _: Opaque,
) -> Opaque {
    const AMPLE_BYTES: usize = 256;
    // SAFETY: `CPLCalloc` aborts rather than fail. The result is 64 bytes, for which zeros are
    // valid, and it starts with the status. GDAL frees it.
    unsafe {
        let result = gdal_sys::CPLCalloc(1, AMPLE_BYTES);
        result.cast::<c_int>().write(1);
        result
    }
}
