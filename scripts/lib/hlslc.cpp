// hlslc.exe fxc|dxc FILE...: compiles both stages of each HLSL file with the compiler's defaults, and
// prints what it says of those that it refuses.
#include <windows.h>
#include <d3dcompiler.h>

#include <fstream>
#include <iostream>
#include <sstream>
#include <string>

// As much of DXC's interface as is called here.
struct Buffer { const void* text; SIZE_T size; UINT encoding; };
struct Result : IUnknown {
    virtual HRESULT WINAPI GetStatus(HRESULT*) = 0;
    virtual HRESULT WINAPI GetResult(ID3DBlob**) = 0;
    virtual HRESULT WINAPI GetErrorBuffer(ID3DBlob**) = 0;
};
struct Compiler : IUnknown {
    virtual HRESULT WINAPI Compile(const Buffer*, LPCWSTR*, UINT32, void*, REFIID, void**) = 0;
};
const GUID COMPILER_CLASS = {0x73e22d93, 0xe6ce, 0x47f3, {0xb5, 0xbf, 0xf0, 0x66, 0x4f, 0x39, 0xc1, 0xb0}};
const GUID COMPILER = {0x228B4687, 0x5A6A, 0x4730, {0x90, 0x0C, 0x97, 0x02, 0xB2, 0x20, 0x3F, 0x54}};
const GUID RESULT = {0x58346CDA, 0xDDE7, 0x4497, {0x94, 0x61, 0x6F, 0x87, 0xAF, 0x5E, 0x06, 0x59}};

HRESULT fxc(HMODULE dll, const std::string& source, bool vertex, ID3DBlob** said) {
    ID3DBlob* code;
    auto compile = (pD3DCompile)GetProcAddress(dll, "D3DCompile");
    return compile(source.data(), source.size(), "hlsl", 0, 0, vertex ? "vs_main" : "fs_main",
                   vertex ? "vs_5_0" : "ps_5_0", 0, 0, &code, said);
}

HRESULT dxc(HMODULE dll, const std::string& source, bool vertex, ID3DBlob** said) {
    Compiler* compiler;
    auto create = (HRESULT(WINAPI*)(REFCLSID, REFIID, void**))GetProcAddress(dll, "DxcCreateInstance");
    create(COMPILER_CLASS, COMPILER, (void**)&compiler);
    LPCWSTR flags[] = {L"-E", vertex ? L"vs_main" : L"fs_main", L"-T", vertex ? L"vs_6_0" : L"ps_6_0"};
    Buffer input = {source.data(), source.size(), CP_UTF8};
    Result* result;
    HRESULT status = compiler->Compile(&input, flags, 4, 0, RESULT, (void**)&result);
    if (status >= 0) result->GetStatus(&status), result->GetErrorBuffer(said);
    return status;
}

int main(int count, char** words) {
    bool is_fxc = std::string(words[1]) == "fxc";
    HMODULE dll = LoadLibraryA(is_fxc ? "fxc.dll" : "dxcompiler.dll");
    if (!dll) return std::cerr << "error: cannot load the compiler\n", 2;
    int refused = 0;
    for (int index = 2; index < count; index++) {
        std::stringstream source;
        source << std::ifstream(words[index], std::ios::binary).rdbuf();
        for (bool vertex : {false, true}) {
            ID3DBlob* said = nullptr;
            if ((is_fxc ? fxc : dxc)(dll, source.str(), vertex, &said) >= 0) continue;
            std::cout << "refused " << words[index] << "\n";
            if (said) std::cout << (char*)said->GetBufferPointer();
            std::cout << std::endl;
            refused++;
            break;
        }
    }
    std::cout << words[1] << " accepts " << count - 2 - refused << " of " << count - 2 << std::endl;
    return refused > 0;
}
