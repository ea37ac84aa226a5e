using System.Buffers;
using System.Text.Json;
using SdeCluster.Formats.Reading;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;

namespace SdeCluster.Coordinator.Api;

/// <summary>Counts a submission's tokens as they arrive, and refuses it at the first that passes a limit.</summary>
/// <param name="memory">What this process may use, in bytes.</param>
internal sealed class BodyLimits(long memory)
{
    private const int LongestToken = 1 << 20;
    private const int DeepestNesting = 64;

    // What a token costs until its sweep is stored, beside its text: it is parsed, checked, hashed and written out again.
    private const int BytesPerNumber = 48;
    private const int BytesPerOther = 120;

    private readonly int[] _items = new int[DeepestNesting + 1];
    private JsonReaderState _state = new(new JsonReaderOptions { MaxDepth = DeepestNesting });
    private long _needed;
    private bool _isInSeries;

    /// <summary>Returns how many of these bytes held whole tokens. The rest must be given again, with what follows.</summary>
    public long Take(ReadOnlySequence<byte> bytes, bool isLast)
    {
        var reader = new Utf8JsonReader(bytes, isLast, _state);
        while (reader.Read())
        {
            Count(ref reader);
        }

        _state = reader.CurrentState;
        _needed += reader.BytesConsumed;
        if (_needed > memory)
        {
            throw new ProblemException(
                413,
                $"The sweep needs more memory to take in than the {Wording.Bytes(memory)} that this server has. Submit fewer or shorter series at once."
            );
        }

        SettingsRules.Require(
            bytes.Length - reader.BytesConsumed <= LongestToken,
            $"The body has a text or a number of over {LongestToken >> 20} MiB. Give a series' values as an array of numbers."
        );
        return reader.BytesConsumed;
    }

    private void Count(ref Utf8JsonReader reader)
    {
        var depth = reader.CurrentDepth;
        switch (reader.TokenType)
        {
            case JsonTokenType.PropertyName when depth == 1:
                _isInSeries = reader.ValueTextEquals("series"u8) || reader.ValueTextEquals("Series"u8);
                return;
            case JsonTokenType.PropertyName or JsonTokenType.EndArray or JsonTokenType.EndObject:
                return;
            case JsonTokenType.StartArray or JsonTokenType.StartObject:
                _items[depth + 1] = 0;
                break;
        }

        _needed += reader.TokenType is JsonTokenType.Number or JsonTokenType.Null ? BytesPerNumber : BytesPerOther;
        var items = ++_items[depth];
        if (items > SettingsRules.LongestSeries)
        {
            throw new ProblemException(
                400,
                $"An array of the body has more than {SettingsRules.LongestSeries} values, which is the limit of a series. Submit a stretch of it, or decimate it."
            );
        }

        if (items > Submission.MostSeries && depth == 2 && _isInSeries)
        {
            throw new ProblemException(
                400,
                $"A sweep needs from 1 to {Submission.MostSeries} series. Submit the rest as another."
            );
        }
    }
}
