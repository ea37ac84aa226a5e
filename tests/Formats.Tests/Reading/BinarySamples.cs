using System.IO.Compression;
using System.Text;
using NAudio.Wave;

namespace SdeCluster.Formats.Tests.Reading;

/// <summary>Writes small files of the binary formats.</summary>
internal static class BinarySamples
{
    public static byte[] Gzip(byte[] content, int repeats = 1)
    {
        using var file = new MemoryStream();
        using (var packer = new GZipStream(file, CompressionLevel.Fastest))
        {
            for (var i = 0; i < repeats; i++)
            {
                packer.Write(content);
            }
        }

        return file.ToArray();
    }

    public static byte[] Zip(params (string Name, byte[] Content)[] files)
    {
        using var file = new MemoryStream();
        using (var archive = new ZipArchive(file, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in files)
            {
                using var entry = archive.CreateEntry(name, CompressionLevel.Fastest).Open();
                entry.Write(content);
            }
        }

        return file.ToArray();
    }

    public static byte[] Wave(WaveFormat format, IEnumerable<byte> data)
    {
        using var file = new MemoryStream();
        using (var writer = new WaveFileWriter(file, format))
        {
            writer.Write(data.ToArray());
        }

        return file.ToArray();
    }

    public static byte[] Numpy(string type, string shape, IEnumerable<byte> data, bool columnMajor = false) =>
        [
            0x93,
            .. "NUMPY"u8,
            1,
            0,
            118,
            0,
            .. Encoding.ASCII.GetBytes(
                $"{{'descr': '{type}', 'fortran_order': {columnMajor}, 'shape': ({shape}), }}".PadRight(117) + "\n"
            ),
            .. data,
        ];

    /// <summary>A workbook whose sheets have a date, from 2020-01-01, and a value in each row.</summary>
    public static byte[] Excel(params (string Name, double[] Values)[] sheets)
    {
        const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        using var file = new MemoryStream();
        using (var archive = new ZipArchive(file, ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                using var writer = new StreamWriter(archive.CreateEntry($"xl/{name}").Open());
                writer.Write(xml);
            }

            Add(
                "workbook.xml",
                $"<workbook {Main} xmlns:r='{Relations}'><sheets>{string.Concat(sheets.Select((sheet, i) => $"<sheet name='{sheet.Name}' sheetId='{i + 1}' r:id='r{i}'/>"))}</sheets></workbook>"
            );
            var links = sheets.Select(
                (_, i) => $"<Relationship Id='r{i}' Type='{Relations}/worksheet' Target='worksheets/sheet{i}.xml'/>"
            );
            Add(
                "_rels/workbook.xml.rels",
                $"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>{string.Concat(links)}</Relationships>"
            );
            Add(
                "styles.xml",
                $"<styleSheet {Main}><cellXfs><xf numFmtId='0'/><xf numFmtId='14' applyNumberFormat='1'/></cellXfs></styleSheet>"
            );
            foreach (var (i, sheet) in sheets.Index())
            {
                var rows = sheet.Values.Select(
                    (value, t) =>
                        $"<row r='{t + 1}'><c r='A{t + 1}' s='1'><v>{43831 + t}</v></c><c r='B{t + 1}'><v>{value}</v></c></row>"
                );
                Add(
                    $"worksheets/sheet{i}.xml",
                    $"<worksheet {Main}><sheetData>{string.Concat(rows)}</sheetData></worksheet>"
                );
            }
        }

        return file.ToArray();
    }
}
