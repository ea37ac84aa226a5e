using System.Globalization;
using SdeCluster.Formats.Reading.Arrays;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Binary;

/// <summary>Reads the signals of EDF, EDF+ and BDF, which are cut into records of one duration.</summary>
internal sealed class EdfFile
{
    /// <summary>Ends the time of an annotation.</summary>
    private const byte EndOfOnset = 20;

    private readonly byte[] bytes;
    private readonly EdfHeader header;

    /// <summary>Where each signal starts in a record, in bytes, and then where the record ends.</summary>
    private readonly long[] offsets;

    private EdfFile(byte[] bytes)
    {
        this.bytes = bytes;
        header = new EdfHeader(bytes);
        offsets = new long[header.Signals + 1];
        for (var signal = 0; signal < header.Signals; signal++)
        {
            offsets[signal + 1] = offsets[signal] + ((long)header.SamplesPerRecord(signal) * header.SampleSize);
        }
    }

    private long RecordSize => offsets[^1];

    public static List<Variable> Read(byte[] bytes, ReadOptions options, List<string> notes)
    {
        var file = new EdfFile(bytes);
        var header = file.header;
        var signals = Enumerable.Range(0, header.Signals).Where(signal => !header.IsAnnotation(signal)).ToList();
        if (signals.Count == 0 && header.Signals > 0)
        {
            throw new InvalidInputException(
                "the file holds only annotations. Give the file with the signals that they describe."
            );
        }

        if (file.RecordSize == 0 || header.RecordSeconds is not (>= 1e-9 and <= 1e9))
        {
            throw new InvalidDataException("its header gives no signals or no duration");
        }

        var records = file.CountRecords(notes);
        notes.Add(
            $"Times count from the start of the recording, which the header gives as {Wording.Quote(header.Start)}."
        );
        var onsets = header.IsDiscontinuous && !options.IgnoreTimes ? file.Onsets(records, notes) : null;
        return signals.ConvertAll(signal => file.Signal(signal, records, onsets));
    }

    private int CountRecords(List<string> notes)
    {
        var present = (int)(Math.Max(bytes.Length - header.Size, 0) / RecordSize);
        if (present == 0)
        {
            throw new InvalidDataException("it ends before its first record does");
        }

        if (header.Records != present)
        {
            var stated = header.Records > 0 ? $"says {Wording.Number(header.Records)}" : "does not say how many";
            notes.Add($"Read the {Wording.Count(present, "whole record")} that the file holds. Its header {stated}.");
        }

        return present;
    }

    /// <summary>The seconds from the first record to each, which its first annotation gives.</summary>
    private double[] Onsets(int records, List<string> notes)
    {
        var annotations = Enumerable.Range(0, header.Signals).FirstOrDefault(header.IsAnnotation, -1);
        var onsets = new double[records];
        var pauses = 0;
        for (var record = 0; record < records; record++)
        {
            var text = annotations < 0 ? [] : Record(record, annotations);
            var end = Math.Max(text.IndexOf(EndOfOnset), 0);
            var isRead = double.TryParse(
                text[..end],
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out onsets[record]
            );
            var steps = record == 0 ? 1 : (onsets[record] - onsets[record - 1]) / header.RecordSeconds;
            if (!isRead || !double.IsFinite(onsets[record]) || steps < 0.999)
            {
                throw new InvalidInputException(
                    $"record {record + 1} has no time, or starts before the one before it ends. To join the records end to end, add {Setting.IgnoreTimes}."
                );
            }

            pauses += steps > 1.001 ? 1 : 0;
        }

        if (pauses > 0)
        {
            var paused = onsets[^1] - onsets[0] - ((records - 1) * header.RecordSeconds);
            notes.Add(
                $"The recording has {Wording.Count(pauses, "pause")}, of {Wording.Number(paused)} s in all. Their samples count as missing, and each record starts at the nearest sample."
            );
        }

        return Array.ConvertAll(onsets, onset => onset - onsets[0]);
    }

    private Variable Signal(int signal, int records, double[]? onsets)
    {
        var perRecord = header.SamplesPerRecord(signal);
        var rate = perRecord / header.RecordSeconds;
        var type = new NumberType(NumberKind.Signed, header.SampleSize);
        var logarithmic = header.Logarithmic(signal);
        long Start(int record) =>
            onsets is null ? (long)record * perRecord : (long)Math.Min(Math.Round(onsets[record] * rate), 1e15);

        double[] ReadSamples(Slice slice)
        {
            var values = new double[slice.Count];
            Array.Fill(values, double.NaN);
            for (var record = 0; record < records && Start(record) < values.Length; record++)
            {
                var target = values.AsSpan((int)Start(record));
                type.Read(Record(record, signal), type.Size, Math.Min(perRecord, target.Length)).CopyTo(target);
            }

            return logarithmic is var (_, least, growth)
                ? Array.ConvertAll(values, value =>
                    value == 0 ? 0 : Math.CopySign(least * Math.Exp(growth * Math.Abs(value)), value)
                )
                : values;
        }

        // The digital range maps linearly onto the physical one, which may be upside down.
        var physical = header.PhysicalRange(signal);
        var digital = header.DigitalRange(signal);
        var scale = (physical.Most - physical.Least) / (digital.Most - digital.Least);
        var offset = physical.Least - (scale * digital.Least);
        var isRounding = Math.Abs(offset) < 1e-9 * Math.Abs(scale);
        var label = header.Label(signal) is { Length: > 0 } text ? text : $"signal {signal + 1}";
        return new Variable("", label, [Start(records - 1) + perRecord])
        {
            Read = ReadSamples,
            Type = type,
            Rate = rate,
            Unreadable = (logarithmic?.Least * logarithmic?.Growth ?? scale)
                is not (0 or double.NaN or double.PositiveInfinity or double.NegativeInfinity)
                ? null
                : "samples without a valid range to scale them by",

            // BioSemi's last channel holds the bits of its triggers.
            IsAuxiliary = header.IsBdf && label == "Status",
            Attributes = logarithmic is not null
                ? new Attributes().Set(Calibration.Units, logarithmic.Value.Unit)
                : new Attributes()
                    .Set(Calibration.Scale, scale)
                    .Set(Calibration.Offset, isRounding ? 0 : offset)
                    .Set(Calibration.Units, header.Unit(signal)),
        };
    }

    private ReadOnlySpan<byte> Record(int record, int signal) =>
        bytes.AsSpan(
            (int)(header.Size + (record * RecordSize) + offsets[signal]),
            (int)(offsets[signal + 1] - offsets[signal])
        );
}
