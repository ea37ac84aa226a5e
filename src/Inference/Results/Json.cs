using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Unicode;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Inference.Upgrades;

namespace SdeCluster.Inference.Results;

/// <summary>The one JSON spelling of settings, results and status: camel case, with choices by their command-line names.</summary>
internal static class Json
{
    private static readonly ReleaseContracts s_release = new(FirstRelease.Fields);

    /// <summary>For all that sde has itself written. An absent setting means what the first release did.</summary>
    public static JsonSerializerOptions Options { get; } =
        Configure(new JsonSerializerOptions { TypeInfoResolver = s_release.Stored });

    /// <summary>For fingerprints, which must not change when a field is added.</summary>
    public static JsonSerializerOptions Canonical { get; } =
        Configure(new JsonSerializerOptions { TypeInfoResolver = s_release.Canonical });

    /// <summary>The spelling alone, as for a user's request. An absent setting then has today's default.</summary>
    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.PropertyNamingPolicy = JsonNamingPolicy.CamelCase;
        options.DictionaryKeyPolicy = JsonNamingPolicy.CamelCase;
        options.RespectNullableAnnotations = true;
        options.RespectRequiredConstructorParameters = true;
        options.NumberHandling = JsonNumberHandling.Strict;
        options.Encoder = JavaScriptEncoder.Create(UnicodeRanges.All);
        options.Converters.Add(new JsonStringEnumConverter(new ChoiceNames(), allowIntegerValues: false));
        return options;
    }

    public static string Write<T>(T value) => JsonSerializer.Serialize(value, Options);

    public static byte[] WriteBytes<T>(T value) => JsonSerializer.SerializeToUtf8Bytes(value, Options);

    public static T Read<T>(string json) =>
        JsonSerializer.Deserialize<T>(json, Options) ?? throw new JsonException("The JSON is null.");

    public static T Read<T>(ReadOnlySpan<byte> json) =>
        JsonSerializer.Deserialize<T>(json, Options) ?? throw new JsonException("The JSON is null.");

    private sealed class ChoiceNames : JsonNamingPolicy
    {
        public override string ConvertName(string name) => Names.Spell(name);
    }
}
