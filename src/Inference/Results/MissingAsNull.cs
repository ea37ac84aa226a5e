using System.Text.Json;
using System.Text.Json.Serialization;

namespace SdeCluster.Inference.Results;

/// <summary>JSON has no NaN, so a series' missing values are written as null.</summary>
internal sealed class MissingAsNull : JsonConverter<IReadOnlyList<double>>
{
    private static readonly UnknownAsNull s_value = new();

    public override IReadOnlyList<double> Read(
        ref Utf8JsonReader reader,
        Type typeToConvert,
        JsonSerializerOptions options
    )
    {
        if (reader.TokenType != JsonTokenType.StartArray)
        {
            throw new JsonException();
        }

        var values = new List<double>();
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            values.Add(s_value.Read(ref reader, typeof(double), options));
        }

        return values;
    }

    public override void Write(Utf8JsonWriter writer, IReadOnlyList<double> value, JsonSerializerOptions options)
    {
        writer.WriteStartArray();
        foreach (var sample in value)
        {
            s_value.Write(writer, sample, options);
        }

        writer.WriteEndArray();
    }
}
